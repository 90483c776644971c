from typing import final

from wheelermap_cli.index._tag_runs import TagRuns
from wheelermap_cli.index.arrays import Arrays

@final
class Hierarchy:
    block: int
    count: int
    def __init__(self, arrays: Arrays, runs: TagRuns) -> None: ...
