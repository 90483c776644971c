from typing import Any, final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.suffixes._minima import Minima

DIRECTORY_BITS: int

@final
class SuffixStream:
    def __init__(
        self,
        dictionary: NDArray[np.uint8],
        directory: NDArray[np.uint32],
        phrases: NDArray[np.void],
        tagged_phrases: NDArray[np.void],
        keys: NDArray[np.int64],
        occurrences: NDArray[np.void],
        parse_common: Minima,
        slope: int,
        one_by_one: bool,
    ) -> None: ...
    def blocks(
        self, pairs: NDArray[np.signedinteger[Any]], start: int, end: int
    ) -> NDArray[np.void]: ...
