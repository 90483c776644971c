from typing import final

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments

def realigned(
    reference: Haplotypes, sequences: ByteStrings, alignments: Alignments
) -> Alignments: ...

@final
class Realigner:
    def __init__(self, reference: Haplotypes, sequences: ByteStrings) -> None: ...
