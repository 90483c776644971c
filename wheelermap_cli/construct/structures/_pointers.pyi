import numpy as np
from numpy.typing import NDArray

POINTER: np.dtype[np.void]

def weighted_pointers(
    previous: NDArray[np.int32],
    following: NDArray[np.int32],
    gap_owners: NDArray[np.uint32],
    owners: NDArray[np.uint32],
    starts: NDArray[np.int64],
    few_runs: int,
) -> tuple[NDArray[np.void], NDArray[np.bool_]]: ...
def triple_pointers(
    lengths: NDArray[np.uint32],
    gap_owners: NDArray[np.uint32],
    owners: NDArray[np.uint32],
    depths: NDArray[np.int64],
) -> NDArray[np.void]: ...
