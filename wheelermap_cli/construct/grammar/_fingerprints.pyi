from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Zeros
from wheelermap_cli.index.arrays.checked import Arrays

@final
class Fingerprints:
    of_children: list[NDArray[np.uint64]]
    top_prefixes: NDArray[np.uint64]
    def __init__(self, arrays: Arrays, base: int, zeros: Zeros) -> None: ...
    def pass_top(self, first: int, stop: int) -> None: ...
