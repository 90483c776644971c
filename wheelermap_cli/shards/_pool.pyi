from collections.abc import Iterator
from typing import final

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.query.records import Records
from wheelermap_cli.shards.blocks import Block
from wheelermap_cli.shards.request import Request

@final
class Pool:
    @property
    def finished(self) -> bool: ...
    @property
    def resumed(self) -> bool: ...
    def __init__(
        self,
        sources: list[Iterator[Block]],
        request: Request,
        read_starts: NDArray[np.int64],
        keeps_numbers: bool,
    ) -> None: ...
    def take(
        self, enough: int, enough_bytes: int
    ) -> tuple[Records, Records, NDArray[np.uint8], NDArray[np.int64]]: ...
