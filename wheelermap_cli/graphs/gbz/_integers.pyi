import numpy as np
from numpy.typing import NDArray

def unpack_text(
    words: NDArray[np.uint64], width: int, count: int, alphabet: NDArray[np.uint8]
) -> NDArray[np.uint8]: ...
def unpack_sorted(
    high: NDArray[np.uint64], low: NDArray[np.uint64], width: int, count: int
) -> NDArray[np.int64]: ...
