from typing import final

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import Arrays

@final
class TagNames:
    def __init__(self, arrays: Arrays) -> None: ...
    def spell(self, tag: int) -> bytes: ...
    def are(self, names: ByteStrings) -> bool: ...
