from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.records import Records

class Reporter:
    def __init__(
        self, index: Index, top: int, least: int, counts: bool, positions: bool
    ) -> None: ...
    def rows(self, seeds: Records, first: int, enough: int) -> tuple[Records, int]: ...
