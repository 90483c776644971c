from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._hierarchy import Hierarchy

class Pointers:
    def __init__(self, arrays: Arrays, name: str, nodes: Hierarchy) -> None: ...
