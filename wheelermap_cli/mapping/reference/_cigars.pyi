import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments

def forward_cigars(
    reference: Haplotypes, sequences: ByteStrings, alignments: Alignments
) -> tuple[NDArray[np.int64], NDArray[np.int64]]: ...
