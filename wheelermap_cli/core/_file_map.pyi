import numpy as np
from numpy.typing import NDArray

def map_file(
    descriptor: int, size: int, writable: bool = False, advice: int = 0
) -> NDArray[np.uint8]: ...
