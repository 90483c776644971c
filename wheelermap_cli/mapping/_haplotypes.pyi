from collections.abc import Sequence

from wheelermap_cli.index.structures import Index

SHARD_SHIFT: int

class Haplotypes:
    def __init__(self, indexes: Sequence[Index]) -> None: ...

class SeparateHaplotypes(Haplotypes): ...
