"""Names for the types of NumPy arrays that modules hand to each other."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Integers = NDArray[np.int64]
AnyIntegers = NDArray[np.integer[Any]]  # of any width, signed or not
