from typing import Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.query.records import Records

PIECE_BYTES: int

class ReadColumns:
    def __init__(self, names: ByteStrings, read_starts: NDArray[np.int64]) -> None: ...

class TagColumns:
    def spell(
        self, seeds: Records, rows: Records, whole_seeds: bool
    ) -> tuple[NDArray[np.uint8], NDArray[np.int64]]: ...

class StoredColumns(TagColumns):
    def __init__(self, texts: ByteStrings) -> None: ...

class Lines:
    def __iter__(self) -> Self: ...
    def __next__(self) -> memoryview: ...

class RowLines(Lines):
    def __init__(
        self,
        reads: ReadColumns,
        seeds: Records,
        rows: Records,
        tags: TagColumns,
        mapq: int,
        counts: bool,
    ) -> None: ...
