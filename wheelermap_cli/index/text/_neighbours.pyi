from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.text._samples import Samples

NAMES: dict[int, str]

@final
class Neighbours:
    direction: int
    def __init__(self, arrays: Arrays, samples: Samples, direction: int) -> None: ...
    def beside(self, rank: int, position: int) -> int | None: ...
