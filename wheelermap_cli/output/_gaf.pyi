from typing import final

from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.output._lines import RowLines, TagColumns

def name_with_arrow(tags: TagNames) -> bytes | None: ...

@final
class WalkColumns(TagColumns):
    def __init__(self, tags: TagNames, walks: Walks) -> None: ...

@final
class GafLines(RowLines): ...
