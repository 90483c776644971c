import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.index.graph._tag_names import TagNames
from wheelermap_cli.index.graph._walks import Walks
from wheelermap_cli.query.records import Records

SPAN: np.dtype[np.void]

def stored_names(names: TagNames) -> ByteStrings: ...
def segment_lengths(walks: Walks) -> Integers: ...
def spans_of(
    haplotypes: Haplotypes,
    first_segments: Integers,
    first_bases: Integers,
    positions: Integers,
    sizes: Integers,
) -> Records: ...
