from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Zeros
from wheelermap_cli.index.text._slp import Slp

@final
class KmerSetter:
    top_size: int
    def __init__(self, slp: Slp, k: int, bits: NDArray[np.uint8], zeros: Zeros) -> None: ...
    def read_top(self, first: int, stop: int) -> None: ...
