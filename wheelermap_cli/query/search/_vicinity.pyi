from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.search._trail import Trail

@final
class Vicinity:
    def __init__(self, index: Index, trail: Trail) -> None: ...
    def frequent_ends(
        self, starts: NDArray[np.int64], limits: NDArray[np.int64], min_occ: int
    ) -> NDArray[np.int64]: ...
