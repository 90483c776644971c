from typing import final

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

@final
class Projector:
    def __init__(
        self, graph: Haplotypes, sources: Integers, reference: Haplotypes, starts: Integers
    ) -> None: ...
    def hits(self, alignments: Alignments) -> Records: ...
