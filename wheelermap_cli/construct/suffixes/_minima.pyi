import numpy as np
from numpy.typing import NDArray

class Minima:
    def __init__(self, values: NDArray[np.uint32]) -> None: ...
