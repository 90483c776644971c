import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector

class Walker:
    steps: Vector
    walk_starts: Vector
    walk_gaps: Vector
    def __init__(
        self, piece_steps: NDArray[np.uint32], bounds: NDArray[np.int64], most_steps: int
    ) -> None: ...
    def add_path(self, changes: NDArray[np.int64]) -> int: ...
