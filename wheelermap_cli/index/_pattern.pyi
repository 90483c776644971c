import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.names import Names

class Pattern:
    size: int
    read_count: int
    def __init__(self, sequences: Names, code_table: NDArray[np.uint8]) -> None: ...
