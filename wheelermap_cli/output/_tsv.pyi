from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.output._lines import Lines, ReadColumns, RowLines, TagColumns
from wheelermap_cli.query.records import Records

@final
class NameColumn(TagColumns):
    def __init__(self, tags: TagNames) -> None: ...

@final
class TagLines(RowLines): ...

@final
class SummaryLines(Lines):
    def __init__(self, reads: ReadColumns, seeds: Records) -> None: ...

@final
class LetterLines(Lines):
    def __init__(self, reads: ReadColumns, first: int, table: NDArray[np.int64]) -> None: ...
