from wheelermap_cli.index.arrays._packed import Packed, Sorted
from wheelermap_cli.index.arrays.checked import Arrays

ESCAPE: int

class TagRuns:
    tags: Packed
    samples: Packed
    starts: Sorted
    count: int
    untagged: int
    def __init__(self, arrays: Arrays) -> None: ...
    def common(self, entry: int) -> int: ...
