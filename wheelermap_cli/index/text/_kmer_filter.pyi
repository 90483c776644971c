from typing import Any

from wheelermap_cli.index.arrays.checked import Arrays

MAX_FILTER_K: int
FILTER_HASHES: int

class KmerFilter:
    k: int
    def __init__(self, arrays: Arrays) -> None: ...

def has_older_filter(attributes: dict[str, Any]) -> bool: ...
