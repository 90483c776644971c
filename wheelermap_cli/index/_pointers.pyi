from wheelermap_cli.index._hierarchy import Hierarchy
from wheelermap_cli.index.arrays import Arrays

class Pointers:
    def __init__(self, arrays: Arrays, name: str, nodes: Hierarchy) -> None: ...
