from wheelermap_cli.index.text._slp import Slp
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.search._trail import Trail

def find_candidates(trail: Trail, slp: Slp, pieces: Records, min_length: int) -> Records: ...
