from wheelermap_cli.index.arrays.checked import Arrays

MAX_FILTER_K: int

class KmerFilter:
    k: int
    def __init__(self, arrays: Arrays) -> None: ...
