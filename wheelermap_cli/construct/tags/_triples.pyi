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

class GapMinima:
    def since_previous(
        self, entries: NDArray[np.int64], previous: NDArray[np.int64]
    ) -> NDArray[np.uint32]: ...

class TripleLengths:
    def __init__(
        self,
        steps: NDArray[np.void],
        starts: NDArray[np.int64],
        gap_common: NDArray[np.uint32],
        previous: NDArray[np.int64],
        following: NDArray[np.int64],
    ) -> None: ...
    def lengths(self, frequency: int, first: int, stop: int) -> NDArray[np.uint32]: ...
