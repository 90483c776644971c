from typing import Any

from numpy.typing import DTypeLike, NDArray

class Vector:
    size: int
    def __init__(self, dtype: DTypeLike, capacity: int = 16) -> None: ...
    def array(self) -> NDArray[Any]: ...
