import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping.reference.projection import Projected
from wheelermap_cli.reads.batch import ReadBatch

def sam_lines(
    batch: ReadBatch,
    projected: Projected,
    contig_names: ByteStrings,
    paired: bool,
    last_tags: bytes,
) -> NDArray[np.uint8]: ...
