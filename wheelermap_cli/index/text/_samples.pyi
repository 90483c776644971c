from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.text._rlbwt import Rlbwt

MAX_SAMPLE_RATE: int

@final
class Samples:
    def __init__(self, arrays: Arrays, bwt: Rlbwt, more_steps: int = 0) -> None: ...
    def position(self, rank: int) -> int: ...
