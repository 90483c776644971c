import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings

class Pattern:
    size: int
    read_count: int
    def __init__(self, sequences: ByteStrings, code_table: NDArray[np.uint8]) -> None: ...
