import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector

STEP: np.dtype[np.void]

class Staircases:
    steps: Vector
    starts: Vector
    def __init__(self, reach: int) -> None: ...
    def consume(self, blocks: NDArray[np.void]) -> None: ...
    def finish(self) -> None: ...

class TripleLengths:
    def __init__(
        self,
        steps: NDArray[np.void],
        starts: NDArray[np.int64],
        gap_common: NDArray[np.uint32],
        previous: NDArray[np.int32],
        following: NDArray[np.int32],
    ) -> None: ...
    def lengths(self, frequency: int) -> NDArray[np.uint32]: ...
