import numpy as np
from numpy.typing import NDArray

def count_pairs(
    sequence: NDArray[np.uint32],
    widths: NDArray[np.uint8],
    max_width: int,
    pair_at: NDArray[np.uint32],
    expected: int,
) -> tuple[NDArray[np.uint32], NDArray[np.int64]]: ...
def find_unbeaten(pair_at: NDArray[np.uint32], ranks: NDArray[np.int64]) -> NDArray[np.bool_]: ...
def replace_pairs(
    sequence: NDArray[np.uint32], pair_at: NDArray[np.uint32], symbols: NDArray[np.uint32]
) -> int: ...
