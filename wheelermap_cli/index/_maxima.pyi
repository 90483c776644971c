from wheelermap_cli.index._packed import Packed

FANOUT: int

class Maxima:
    fits: bool
    def __init__(self, nodes: Packed, leaves: int) -> None: ...
