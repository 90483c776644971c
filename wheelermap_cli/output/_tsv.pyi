import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.output._lines import ReadColumns, TagColumns
from wheelermap_cli.query.records import Records

class NameColumn(TagColumns):
    def __init__(self, tags: TagNames) -> None: ...

def tag_lines(
    reads: ReadColumns, seeds: Records, rows: Records, tags: TagColumns, counts: bool
) -> NDArray[np.uint8]: ...
def summary_lines(reads: ReadColumns, seeds: Records) -> NDArray[np.uint8]: ...
def letter_lines(reads: ReadColumns, first: int, table: NDArray[np.int64]) -> NDArray[np.uint8]: ...
