import numpy as np
from numpy.typing import NDArray

class Grammar:
    def __init__(
        self,
        rule_of: NDArray[np.int64],
        bodies: NDArray[np.uint32],
        body_starts: NDArray[np.int64],
        max_nesting: int,
    ) -> None: ...
    def expanded_counts(
        self, steps: NDArray[np.uint32], walk_starts: NDArray[np.int64]
    ) -> NDArray[np.int64]: ...
    def expand(self, steps: NDArray[np.uint32], total: int) -> NDArray[np.uint32]: ...
