import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.output._lines import ReadColumns, TagColumns
from wheelermap_cli.query.records import Records

class WalkColumns(TagColumns):
    def __init__(self, tags: TagNames, walks: Walks) -> None: ...

def gaf_lines(
    reads: ReadColumns, seeds: Records, rows: Records, walks: TagColumns, mapq: int, counts: bool
) -> NDArray[np.uint8]: ...
