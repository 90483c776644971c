from collections.abc import Iterable
from typing import final

from wheelermap_cli.construct.join._comparer import Comparer
from wheelermap_cli.construct.join._shard_reader import ShardReader
from wheelermap_cli.construct.runs.blocks import Blocks

@final
class Merger:
    def __init__(self, readers: Iterable[ShardReader], text: Comparer, singles: int) -> None: ...
    def next_blocks(self, count: int) -> Blocks: ...
