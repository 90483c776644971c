from typing import final

from wheelermap_cli.output._lines import RowLines

@final
class PafLines(RowLines): ...
