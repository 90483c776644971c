from typing import Any

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.suffixes._minima import Minima

KEY_HEADER: int
FRAGMENT_END: int
OCCURRENCE: np.dtype[np.void]

def sorted_starts(
    dictionary: NDArray[np.uint8], starts: NDArray[np.int64]
) -> NDArray[np.int64]: ...
def permuted_lcp(
    dictionary: NDArray[np.uint8], suffixes: NDArray[np.signedinteger[Any]]
) -> NDArray[np.signedinteger[Any]]: ...
def common_letters(
    symbols: NDArray[np.uint32],
    predecessors: NDArray[np.uint32],
    positions: NDArray[np.int64],
    dictionary: NDArray[np.uint8],
    symbol_starts: NDArray[np.int64],
) -> None: ...
def list_starts(parse: NDArray[np.uint32], tagged_phrases: int) -> NDArray[np.int64]: ...
def list_occurrences(
    parse: NDArray[np.uint32],
    suffixes: NDArray[np.uint32],
    positions: NDArray[np.int64],
    common: Minima,
    list_starts: NDArray[np.int64],
) -> NDArray[np.void]: ...
