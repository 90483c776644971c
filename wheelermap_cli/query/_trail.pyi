from typing import final

from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.index.text._rlbwt import Rlbwt
from wheelermap_cli.query.records import Records

LANES: int

@final
class Trail:
    pattern: Pattern
    def __init__(self, bwt: Rlbwt, pattern: Pattern, pieces: Records) -> None: ...
