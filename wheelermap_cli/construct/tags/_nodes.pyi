import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Zeros
from wheelermap_cli.core._vector import Vector

class NodeFinder:
    found: Vector
    def __init__(self, block: int) -> None: ...
    def consume(self, common: NDArray[np.int64]) -> None: ...

def find_parents(
    firsts: NDArray[np.int64], lasts: NDArray[np.int64], zeros: Zeros
) -> NDArray[np.int64]: ...
def subtree_sums(parents: NDArray[np.int64], values: NDArray[np.int64]) -> NDArray[np.int64]: ...
def jump_pointers(parents: NDArray[np.int64], zeros: Zeros) -> NDArray[np.int64]: ...
def ancestors_with_more(
    parents: NDArray[np.int64], counts: NDArray[np.int64], zeros: Zeros
) -> NDArray[np.int64]: ...
def climb_to(
    firsts: NDArray[np.int64],
    parents: NDArray[np.int64],
    jumps: NDArray[np.int64],
    nodes: NDArray[np.int64],
    entries: NDArray[np.int64],
) -> NDArray[np.int64]: ...
