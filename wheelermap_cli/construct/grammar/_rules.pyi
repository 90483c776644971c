import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._interner import Interner
from wheelermap_cli.core._vector import Vector

class RuleCutter:
    rules: Interner
    sequence: Vector
    def __init__(self, fanout: int) -> None: ...
    def feed(self, symbols: NDArray[np.uint32]) -> None: ...

def cut_leaves(
    dictionary: NDArray[np.uint8],
    starts: NDArray[np.int64],
    owned: NDArray[np.int64],
    leaf_length: int,
) -> tuple[Interner, NDArray[np.uint32], NDArray[np.int64]]: ...
