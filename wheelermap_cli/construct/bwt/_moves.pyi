from collections.abc import Callable, Iterable, Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Zeros
from wheelermap_cli.index.text._rlbwt import Rlbwt

def cut_rows(
    runs: Iterable[tuple[NDArray[np.int64], NDArray[np.int64]]],
    thresholds: Sequence[Iterable[NDArray[np.int64]]],
    max_length: int,
    write: Callable[[NDArray[np.uint64]], None],
) -> None: ...
def link_rows(rows: NDArray[np.uint64]) -> None: ...
def block_ranks(rows: NDArray[np.uint64], zeros: Zeros) -> NDArray[np.int64]: ...
def nearest_rows(rows: NDArray[np.uint64], zeros: Zeros) -> NDArray[np.int64]: ...
def kmer_places(bwt: Rlbwt, k: int, zeros: Zeros) -> NDArray[np.int64]: ...
