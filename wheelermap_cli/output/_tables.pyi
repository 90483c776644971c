from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.output.tables import Column, Texts

def spell(parts: Sequence[bytes | Column], count: int) -> ByteStrings: ...
def decoded(texts: Texts) -> NDArray[np.object_]: ...
