from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.text._rlbwt import Rlbwt

MAX_K: int

class KmerTable:
    k: int
    def __init__(self, arrays: Arrays, bwt: Rlbwt) -> None: ...
