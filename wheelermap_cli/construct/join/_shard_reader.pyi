from typing import final

from wheelermap_cli.construct.join._comparer import Comparer
from wheelermap_cli.construct.join.placing import PlacedShard
from wheelermap_cli.index.graph._walks import Walks

@final
class ShardReader:
    def __init__(
        self,
        shard: PlacedShard,
        text: Comparer,
        walks: Walks | None,
        start: bytes,
        end: bytes | None,
        ahead: int,
    ) -> None: ...
