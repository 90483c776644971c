from wheelermap_cli.index.arrays.checked import Arrays

PART_BLOCK: int
PADDING_WORDS: int

class Partition:
    count: int
    total: int
    def __init__(self, arrays: Arrays, name: str, count: int) -> None: ...
    def start(self, part: int) -> int: ...
    def holding(self, value: int) -> int: ...
