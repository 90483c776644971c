from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.text._rlbwt import Rlbwt

LONGEST_LEAP: int
MAX_LANDING_K: int
LEAP_BLOCK_BITS: int

@final
class Leaps:
    def __init__(self, arrays: Arrays, bwt: Rlbwt) -> None: ...
