import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector

CHANGE: np.dtype[np.void]

class Phaser:
    changes: Vector
    overlapping: int
    unlinked: int
    missing: int
    first_overlapping: int
    def apply(
        self,
        calls: NDArray[np.void],
        alleles: NDArray[np.void],
        firsts: NDArray[np.int64],
        paths: NDArray[np.int64],
    ) -> None: ...
