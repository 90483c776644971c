from wheelermap_cli.index.arrays.checked import Arrays

class KmerFilter:
    k: int
    def __init__(self, arrays: Arrays) -> None: ...
