from wheelermap_cli.index.arrays._packed import Packed
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.index.tags._listing import Listing

class Triples:
    lengths: Packed
    def __init__(self, arrays: Arrays, frequency: int, listing: Listing) -> None: ...
