from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.mapping.align.band._plain import Form

__pyx_capi__: dict[str, object]

@final
class Aligner:
    def __init__(self, form: Form | None = None) -> None: ...
    def align(
        self, query: bytes, text: bytes, read_length: int, band: int | None = None
    ) -> tuple[dict[str, int], NDArray[np.int64], dict[str, int]]: ...
