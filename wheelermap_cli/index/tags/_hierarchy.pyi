from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._tag_runs import TagRuns

@final
class Hierarchy:
    block: int
    count: int
    def __init__(self, arrays: Arrays, runs: TagRuns) -> None: ...
