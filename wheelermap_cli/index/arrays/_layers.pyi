from typing import final

from wheelermap_cli.index.arrays.checked import Arrays

MAX_CHILDREN: int
MAX_LAYERS: int

@final
class Layers:
    height: int
    length: int
    def __init__(self, arrays: Arrays, name: str) -> None: ...
