import numpy as np
from numpy.typing import NDArray

def path_components(
    steps: NDArray[np.uint32], path_starts: NDArray[np.int64], segment_count: int
) -> NDArray[np.int64]: ...
