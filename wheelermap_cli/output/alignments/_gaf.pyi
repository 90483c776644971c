import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.mapping._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.reads.batch import ReadBatch

def alignment_lines(
    haplotypes: Haplotypes, batch: ReadBatch, alignments: Alignments, paired: bool
) -> NDArray[np.uint8]: ...
