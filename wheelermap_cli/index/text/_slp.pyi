from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.text._pattern import Pattern

MODULUS: int
PADDING_BYTES: int

@final
class Slp:
    def __init__(self, arrays: Arrays) -> None: ...
    def extract(self, position: int, count: int) -> NDArray[np.uint8]: ...
    def common_prefix(self, pattern: Pattern, start: int, end: int, position: int) -> int: ...
