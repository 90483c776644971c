import numpy as np
from numpy.typing import NDArray

def unpack_text(
    words: NDArray[np.uint64], width: int, count: int, alphabet: NDArray[np.uint8]
) -> NDArray[np.uint8]: ...
def unpack_sorted(
    high: NDArray[np.uint64], low: NDArray[np.uint64], width: int, count: int
) -> NDArray[np.int64]: ...
def spell_numbers(numbers: NDArray[np.int64]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...
