import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.query.records import Records
from wheelermap_cli.query.search._backward import Searcher

class MemSearcher(Searcher):
    def search(
        self, regions: Records, min_length: int, both_strands: bool, effort: int
    ) -> tuple[Records, NDArray[np.bool_]]: ...
