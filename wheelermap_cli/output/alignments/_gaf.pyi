import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.reads.batch import ReadBatch

def alignment_lines(
    haplotypes: Haplotypes,
    batch: ReadBatch,
    alignments: Alignments,
    paired: bool,
    unmapped: bool = False,
    for_vg: bool = False,
) -> NDArray[np.uint8]: ...
def name_that_is_no_id(names: TagNames) -> bytes | None: ...
