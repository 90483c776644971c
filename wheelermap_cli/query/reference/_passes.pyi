from typing import final

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import Haplotypes

@final
class Passes:
    def __init__(
        self,
        graph: Haplotypes,
        shards: int,
        sources: Integers,
        reference: Haplotypes,
        starts: Integers,
    ) -> None: ...
    def through(self, segments: Integers) -> tuple[Integers, Integers]: ...
    def places(self, positions: Integers) -> Integers: ...
