from typing import TypeVar

import numpy as np
from numpy.typing import NDArray

_Item = TypeVar("_Item", bound=np.generic)

def first_visits(steps: NDArray[np.uint32], segment_count: int) -> NDArray[np.int64]: ...
def renumber(steps: NDArray[np.uint32], numbers: NDArray[np.int64]) -> None: ...
def walk_lengths(
    steps: NDArray[np.uint32], walk_starts: NDArray[np.int64], segment_starts: NDArray[np.int64]
) -> NDArray[np.int64]: ...
def first_crossing(
    steps: NDArray[np.uint32], walk_starts: NDArray[np.int64], links: NDArray[np.uint64]
) -> int: ...
def gather(
    items: NDArray[_Item], starts: NDArray[np.int64], chosen: NDArray[np.int64]
) -> tuple[NDArray[_Item], NDArray[np.int64]]: ...
