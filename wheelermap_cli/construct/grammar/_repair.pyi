import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._interner import Interner

class Grammar:
    symbols: Interner
    def terminals(
        self,
        dictionary: NDArray[np.uint8],
        starts: NDArray[np.int64],
        owned: NDArray[np.int64],
        leaf_length: int,
    ) -> NDArray[np.uint32]: ...
    def replace_pairs(self, sequence: NDArray[np.uint32], min_count: int) -> int: ...
    def fold(self, sequence: NDArray[np.uint32]) -> NDArray[np.uint32]: ...

def measure(
    symbols: NDArray[np.void], base: int
) -> tuple[NDArray[np.uint64], NDArray[np.uint8]]: ...
