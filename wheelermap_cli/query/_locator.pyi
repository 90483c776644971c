from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.search._trail import Trail

@final
class Locator:
    def __init__(self, index: Index, trail: Trail) -> None: ...
    def locate(self, seeds: Records, exact: bool) -> None: ...
    def statistics(self, letters: NDArray[np.int64], ends: NDArray[np.int64]) -> Records: ...

def locate_searched(index: Index, seeds: Records, exact: bool) -> None: ...
