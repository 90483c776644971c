import numpy as np
from numpy.typing import NDArray

class NameSet:
    def add(self, letters: NDArray[np.uint8], starts: NDArray[np.int64]) -> int: ...

def spell_numbers(numbers: NDArray[np.int64]) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...
