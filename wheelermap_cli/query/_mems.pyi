from wheelermap_cli.index.text._slp import Slp
from wheelermap_cli.query._trail import Trail
from wheelermap_cli.query.records import Records

def find_candidates(trail: Trail, slp: Slp, pieces: Records, min_length: int) -> Records: ...
