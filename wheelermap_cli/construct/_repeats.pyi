import numpy as np
from numpy.typing import NDArray

def most_in_a_fragment(entries: NDArray[np.uint32], tagged_count: int) -> NDArray[np.uint32]: ...
