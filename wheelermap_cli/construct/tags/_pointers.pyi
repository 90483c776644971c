import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Zeros

class PointerMaker:
    def __init__(self, explicit: NDArray[np.uint8], few_runs: int) -> None: ...
    def consume(
        self,
        runs: NDArray[np.int64],
        lengths: NDArray[np.int64],
        owners: NDArray[np.int64],
        gap_owners: NDArray[np.int64],
    ) -> NDArray[np.int64]: ...
    def finish(self) -> NDArray[np.int64]: ...

class RunningWeights:
    def __init__(
        self, asked_tags: NDArray[np.int64], asked_runs: NDArray[np.int64], zeros: Zeros
    ) -> None: ...
    def consume(
        self, tags: NDArray[np.int64], runs: NDArray[np.int64], lengths: NDArray[np.int64]
    ) -> None: ...
    def finish(self) -> NDArray[np.int64]: ...

def mark_recurring(
    tags: NDArray[np.int64], seen: NDArray[np.uint8], recurring: NDArray[np.uint8]
) -> None: ...
