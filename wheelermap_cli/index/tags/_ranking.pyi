from typing import final

from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._hierarchy import Hierarchy

@final
class Ranking:
    def __init__(self, arrays: Arrays, nodes: Hierarchy) -> None: ...
