import numpy as np
from numpy.typing import NDArray

def pack_into(
    words: NDArray[np.uint64], first: int, values: NDArray[np.int64], width: int
) -> None: ...
