from typing import final

from wheelermap_cli.core.array_types import Integers

BAND_STEP: int
OUTSIDE: int

@final
class LocalAligner:
    def best(
        self, query: bytes, text: bytes, expected: int
    ) -> tuple[dict[str, dict[str, int]], Integers]: ...
