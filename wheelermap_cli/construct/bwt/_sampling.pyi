import numpy as np
from numpy.typing import NDArray

class SampleFiler:
    block_counts: NDArray[np.int64]
    def __init__(self, rows: NDArray[np.uint64]) -> None: ...
    def keys(self, ranks: NDArray[np.int64]) -> NDArray[np.int64]: ...
