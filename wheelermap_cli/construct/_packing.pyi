import numpy as np
from numpy.typing import NDArray

def pack_into(
    words: NDArray[np.uint64], values: NDArray[np.int64], first_bit: int, stride: int
) -> None: ...
def pack_blocks_into(
    words: NDArray[np.uint64], blocks: NDArray[np.int64], widths: NDArray[np.uint8]
) -> None: ...
