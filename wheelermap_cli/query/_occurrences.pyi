from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.search._vicinity import Vicinity

@final
class OccurrenceCounter:
    def __init__(
        self, index: Index, vicinity: Vicinity, allowance: int, letters_per_neighbour: int
    ) -> None: ...
    def count(self, seeds: Records, only_within_runs: bool) -> NDArray[np.intp]: ...

@final
class OccurrenceLister:
    def __init__(self, index: Index, seeds: Records) -> None: ...
    def take(self, most: int) -> Records: ...
