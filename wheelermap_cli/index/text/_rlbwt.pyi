import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.arrays.checked import Arrays

MAX_ROW_LENGTH: int
TARGET_SHIFT: int
ROW_BLOCK_BITS: int
END_ROWS: NDArray[np.uint64]

class Rlbwt:
    row_count: int
    size: int
    def __init__(self, arrays: Arrays) -> None: ...
    def letter_and_lf(self, rank: int) -> tuple[int, int]: ...
    def absent_letters(self) -> list[int]: ...
