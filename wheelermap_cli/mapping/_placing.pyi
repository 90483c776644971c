from typing import Any

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

def place_reads(
    haplotypes: Haplotypes,
    sequences: ByteStrings,
    hits: Records,
    seed_evidence: Records | None = None,
    *,
    qualities: NDArray[np.uint8] | None = None,
    support: NDArray[np.float64] | None = None,
    rescues: bool = True,
    secondary: int = 0,
    notes: dict[int, dict[str, Any]] | None = None,
) -> Alignments: ...
