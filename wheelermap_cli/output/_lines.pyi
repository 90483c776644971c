import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.query.records import Records

class ReadColumns:
    def __init__(self, names: ByteStrings, read_starts: NDArray[np.int64]) -> None: ...

class TagColumns:
    def spell(
        self, seeds: Records, rows: Records
    ) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...

class StoredColumns(TagColumns):
    def __init__(self, text: NDArray[np.uint8], starts: NDArray[np.int64]) -> None: ...
