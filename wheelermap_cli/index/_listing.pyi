from wheelermap_cli.index._hierarchy import Hierarchy
from wheelermap_cli.index.arrays import Arrays

class Listing:
    def __init__(self, arrays: Arrays, nodes: Hierarchy) -> None: ...
