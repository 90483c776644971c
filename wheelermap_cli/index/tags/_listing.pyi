from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._hierarchy import Hierarchy

class Listing:
    def __init__(self, arrays: Arrays, nodes: Hierarchy) -> None: ...
