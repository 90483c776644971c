from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.index.text._rlbwt import Rlbwt
from wheelermap_cli.query.records import Records

def find_frequent_mems(
    bwt: Rlbwt,
    pattern: Pattern,
    regions: Records,
    min_length: int,
    min_occ: int,
    both_strands: bool,
) -> Records: ...
