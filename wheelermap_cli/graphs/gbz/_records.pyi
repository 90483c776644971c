from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings

@final
class Records:
    @property
    def visits(self) -> NDArray[np.uint32]: ...
    @property
    def walk_count(self) -> int: ...
    @property
    def split_crossing(self) -> int: ...
    def __init__(
        self, records: ByteStrings, offset: int, segment_of: NDArray[np.uint32], long_record: int
    ) -> None: ...
    def empty_paths(self) -> NDArray[np.bool_]: ...
