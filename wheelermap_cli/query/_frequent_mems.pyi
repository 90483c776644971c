from wheelermap_cli.index._pattern import Pattern
from wheelermap_cli.index._rlbwt import Rlbwt
from wheelermap_cli.seeds import Records

def find_frequent_mems(
    bwt: Rlbwt,
    pattern: Pattern,
    stretches: Records,
    min_length: int,
    min_occ: int,
    both_strands: bool,
) -> Records: ...
