from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.query.records import Records

@final
class Projector:
    def __init__(self, haplotypes: Haplotypes, walk_starts: NDArray[np.int64]) -> None: ...
    def hits(self, alignments: Alignments) -> Records: ...
