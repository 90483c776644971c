import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._vector import Vector

class BwtRuns:
    starts: Vector
    letters: Vector
    thresholds: Vector
    samples: Vector
    def consume(self, blocks: NDArray[np.void]) -> None: ...
    def finish(self) -> None: ...

class TagRuns:
    starts: Vector
    tags: Vector
    samples: Vector
    common: Vector
    def __init__(self, fragment_ends: NDArray[np.int64]) -> None: ...
    def consume(self, blocks: NDArray[np.void]) -> None: ...
    def finish(self) -> None: ...
