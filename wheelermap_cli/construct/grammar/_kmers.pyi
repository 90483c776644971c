import numpy as np
from numpy.typing import NDArray

def kmer_bits(dictionary: NDArray[np.uint8], k: int, size: int) -> NDArray[np.uint8]: ...
