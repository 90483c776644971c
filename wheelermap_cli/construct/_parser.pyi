import numpy as np
from numpy.typing import NDArray

from wheelermap_cli._vector import Vector
from wheelermap_cli.construct._interner import Interner

class Parser:
    phrases: Interner
    variants: Interner
    parse: Vector
    fragment_starts: Vector
    def __init__(
        self,
        bases: NDArray[np.uint8],
        segment_starts: NDArray[np.int64],
        slope: int,
        window: int,
        spacing: int,
    ) -> None: ...
    def add_steps(self, steps: NDArray[np.uint32], tags: NDArray[np.int64]) -> None: ...
