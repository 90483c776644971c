from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.arrays._partition import Partition
from wheelermap_cli.index.text._rlbwt import Rlbwt
from wheelermap_cli.index.text._samples import Samples

LEAP: np.dtype[np.void]

@final
class LeapFinder:
    def __init__(
        self,
        bwt: Rlbwt,
        k: int,
        landings: NDArray[np.uint8],
        longest: int,
        kmers: Integers,
        tops: Integers,
        bottoms: Integers,
    ) -> None: ...
    def leaps_from(self, first_row: int, stop_row: int) -> NDArray[np.void]: ...

def flag_single_tags(bwt: Rlbwt, tag_runs: Partition, leaps: NDArray[np.void]) -> None: ...
def positions_at(samples: Samples, numbers: Integers) -> Integers: ...
def moves_of(lengths: Integers, targets: Integers, offsets: Integers) -> Integers: ...
def first_places(rows: Integers) -> Integers: ...
