"""What a query asks for: which seeds, and what about each."""

from dataclasses import dataclass

from wheelermap_cli.errors import OptionError

DEFAULT_MIN_LENGTH = 19


@dataclass(frozen=True)
class SeedOptions:
    min_length: int = DEFAULT_MIN_LENGTH  # of a MEM
    min_occ: int = 1
    kmer: int | None = None
    max_tags: int | None = None


@dataclass(frozen=True)
class ReportOptions:
    counts: bool = False
    top_k: int | None = None
    min_freq: int = 1
    summary: bool = False
    positions: bool = False  # of one occurrence per row, from which GAF gets its walk

    def __post_init__(self) -> None:
        if self.summary and (self.counts or self.top_k or self.min_freq > 1):
            raise OptionError("--summary lists no tags: drop --counts, --top-k and --min-freq")
        if self.summary and self.positions:
            raise OptionError("--summary lists no tags, so it has no walks to write as GAF")

    @property
    def shows_counts(self) -> bool:
        return self.counts or self.top_k is not None
