from typing import final

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.mapping.align.band._plain import Form

BAND_STEP: int
OUTSIDE: int

@final
class LocalAligner:
    def __init__(self, form: Form | None = None) -> None: ...
    def best(
        self, query: bytes, text: bytes, expected: int
    ) -> tuple[dict[str, dict[str, int]], Integers]: ...
