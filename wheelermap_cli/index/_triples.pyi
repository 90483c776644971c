from wheelermap_cli.index._hierarchy import Hierarchy
from wheelermap_cli.index._packed import Packed
from wheelermap_cli.index.arrays import Arrays

class Triples:
    lengths: Packed
    def __init__(self, arrays: Arrays, frequency: int, nodes: Hierarchy) -> None: ...
