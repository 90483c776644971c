import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

SHORT_READ: int

def place_reads(
    haplotypes: Haplotypes,
    sequences: ByteStrings,
    hits: Records,
    support: NDArray[np.float64] | None = None,
    rescues: bool = True,
) -> Alignments: ...
