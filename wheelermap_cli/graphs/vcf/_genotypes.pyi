import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core._interner import Interner
from wheelermap_cli.core._vector import Vector

CALL: np.dtype[np.void]

class GenotypeError(ValueError): ...

class CallScanner:
    calls: Vector
    ploidies: NDArray[np.int32]
    def __init__(self, samples: NDArray[np.int32], phase_sets: Interner) -> None: ...
    def scan(
        self, columns: bytes, site: int, allele_count: int, gt_field: int, ps_field: int
    ) -> int: ...
