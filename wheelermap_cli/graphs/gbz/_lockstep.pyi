import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.graphs.gbz._records import Records

class Lockstep:
    def __init__(self, records: Records, paths: NDArray[np.int64]) -> None: ...
    def advance(self, wanted: int) -> int: ...

class Surveyor(Lockstep):
    def __init__(
        self,
        records: Records,
        paths: NDArray[np.int64],
        segment_starts: NDArray[np.int64],
        can_match: NDArray[np.bool_],
    ) -> None: ...
    def results(
        self,
    ) -> tuple[NDArray[np.int64], NDArray[np.int64], NDArray[np.int64], NDArray[np.bool_]]: ...

class StepWriter(Lockstep):
    def __init__(
        self,
        records: Records,
        paths: NDArray[np.int64],
        starts: NDArray[np.int64],
        steps: NDArray[np.uint32],
    ) -> None: ...
