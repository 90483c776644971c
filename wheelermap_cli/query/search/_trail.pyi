from typing import final

from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.records import Records

LANES: int

@final
class Trail:
    pattern: Pattern
    def __init__(self, index: Index, pattern: Pattern, min_length: int) -> None: ...
    def add(self, pieces: Records) -> None: ...
