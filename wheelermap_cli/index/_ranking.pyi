from typing import final

from wheelermap_cli.index._hierarchy import Hierarchy
from wheelermap_cli.index.arrays import Arrays

@final
class Ranking:
    def __init__(self, arrays: Arrays, nodes: Hierarchy) -> None: ...
