from typing import final

from wheelermap_cli.index.arrays._partition import Partition
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.index.text._samples import Samples

GRADES: int
MAX_SLOT_BITS: int
REPEAT_REACH: int

@final
class TagRuns:
    parts: Partition
    stores_tags: bool
    count: int
    untagged: int
    def __init__(self, arrays: Arrays, samples: Samples, walks: Walks | None) -> None: ...
    def start_caching(self) -> None: ...
    def tag(self, run: int) -> int: ...
    def position(self, end: int) -> int: ...
    def least_common(self, entry: int) -> int: ...
