import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._interner import Interner
from wheelermap_cli.core._vector import Vector

class Parser:
    phrases: Interner
    tagged_phrases: Interner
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
