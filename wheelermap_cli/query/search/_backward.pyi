import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.records import Records

class Searcher:
    def __init__(
        self, index: Index, pattern: Pattern, min_occ: int, skips_ranks: bool = False
    ) -> None: ...

class SubstringSearcher(Searcher):
    def search(
        self, starts: NDArray[np.int64], ends: NDArray[np.int64], with_positions: bool
    ) -> Records: ...
