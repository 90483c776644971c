from typing import final

from wheelermap_cli.construct.grammar._fingerprints import Fingerprints
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.text._slp import Slp

@final
class Comparer:
    def __init__(
        self, slp: Slp, fingerprints: Fingerprints, fragment_ends: Integers, direct_steps: int
    ) -> None: ...
    def order(self, one: int, other: int) -> tuple[int, bool]: ...
