"""For Python, the record of `_blocks.pxd`."""

import numpy as np
from numpy.typing import NDArray

Blocks = NDArray[np.void]

BLOCK = np.dtype(
    [(field, "i8") for field in ("size", "tag", "first_position", "last_position", "inner_offset")]
    + [("inner", "u4"), ("common", "u4"), ("letter", "i8")]
)
