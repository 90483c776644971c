import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.mapping.records import Alignments, Mask
from wheelermap_cli.query.reference._passes import Passes

def follow(
    passes: Passes,
    sequences: ByteStrings,
    on_graph: Alignments,
    support: NDArray[np.float64] | None,
) -> tuple[Alignments, Mask]: ...
