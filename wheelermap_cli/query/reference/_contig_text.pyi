from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import Haplotypes

class ContigText(Haplotypes):
    def __init__(
        self,
        graph: Haplotypes,
        sources: Integers,
        starts: Integers,
        sizes: Integers,
        stretch_starts: Integers,
    ) -> None: ...
