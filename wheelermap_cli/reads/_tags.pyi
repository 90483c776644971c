import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings

PAIRED: int
PROPER_PAIR: int
UNMAPPED: int
MATE_UNMAPPED: int
REVERSE: int
MATE_REVERSE: int
FIRST_MATE: int
SECOND_MATE: int
SECONDARY: int
FAILED: int
SUPPLEMENTARY: int
HAS_MODIFICATIONS: int

class CorruptTags(Exception): ...

def carried_tags(
    tags: ByteStrings, flags: NDArray[np.uint16], keeps_groups: bool, keeps_others: bool
) -> ByteStrings: ...
def parsed_tags(texts: ByteStrings, are_comments: bool) -> ByteStrings: ...
def group_names(tags: ByteStrings) -> set[bytes]: ...
