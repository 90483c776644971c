"""What mapping and the Python interface know of an index, or of a folder of shards."""

from collections.abc import Sequence

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.index.graph._haplotypes import Haplotypes
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.source.matches import PooledMatches


class Source:
    """Answers as one index of the whole graph would. Threads may share it."""

    def __init__(self, indexes: Sequence[Index]) -> None:
        self.indexes = indexes

    def matches(
        self, sequences: ByteStrings, min_length: int, skips_ranks: bool = False
    ) -> PooledMatches:
        return PooledMatches(self.indexes, sequences, min_length, skips_ranks)

    @cached_property
    def haplotypes(self) -> Haplotypes:
        """The text that the positions of `matches` refer to."""
        return Haplotypes(self.indexes)
