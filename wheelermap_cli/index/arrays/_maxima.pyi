from wheelermap_cli.index.arrays._packed import Packed

FANOUT: int

class Maxima:
    fits: bool
    def __init__(self, nodes: Packed, leaves: int) -> None: ...
