import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

def patched(
    haplotypes: Haplotypes,
    sequences: ByteStrings,
    alignments: Alignments,
    windows: Records,
    firsts: NDArray[np.int64],
    anchors: NDArray[np.int64],
) -> tuple[NDArray[np.int64], Alignments]: ...
