"""What a query asks for: which seeds, and what about each."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal, Self, get_args

from wheelermap_cli.errors import OptionError

DEFAULT_MIN_LENGTH = 19
DEFAULT_FEATURE_TYPE = "gene"
NO_MAPQ = 255

PathTag = Literal["sample", "haplotype", "path"]


@dataclass(frozen=True)
class SeedOptions:
    min_length: int = DEFAULT_MIN_LENGTH  # of a MEM
    min_occ: int = 1
    kmer: int | None = None
    max_tags: int | None = None
    max_occ: int | None = None

    def __post_init__(self) -> None:
        if self.max_occ is not None and self.max_occ < self.min_occ:
            raise OptionError("--max-occ is below --min-occ, which leaves no seed")

    @classmethod
    def taken_from(cls, options: dict[str, Any], default_length: int = DEFAULT_MIN_LENGTH) -> Self:
        """Removes its own from a user's options, in which None stands for the default."""
        if sum(options.get(name) is not None for name in ("min_length", "kmer", "intervals")) > 1:
            raise OptionError(
                "--min-length, --kmer and --intervals each choose the seeds: give one"
            )
        return cls(**{"min_length": default_length} | _taken(cls, options))


@dataclass(frozen=True)
class ReportOptions:
    counts: bool = False
    top_k: int | None = None
    min_freq: int = 1
    summary: bool = False
    positions: bool = False  # of one occurrence per row, from which GAF gets its walk
    occurrences: bool = False  # a row for each, instead of one per tag: PAF
    tag: PathTag | None = None  # instead of the index's own tags
    paths: str | None = None  # a regular expression for the paths whose occurrences count

    def __post_init__(self) -> None:
        if self.tag not in (None, *get_args(PathTag)):
            raise OptionError(f"--tag must be one of {', '.join(get_args(PathTag))}")
        weighs_tags = self.shows_counts or self.min_freq > 1
        if self.summary and weighs_tags:
            raise OptionError("--summary lists no tags: drop --counts, --top-k and --min-freq")
        if self.summary and self.positions:
            raise OptionError("--summary lists no tags, so it has no walks to write as GAF")
        if self.occurrences and (weighs_tags or self.summary or self.tag):
            raise OptionError(
                "PAF lists occurrences, not tags: drop --counts, --top-k, --min-freq, --summary "
                "and --tag"
            )
        if self.positions and self.tag:
            raise OptionError(f"GAF has walks, not {self.tag}s: drop --tag, or write TSV")
        if self.paths is not None:
            if not self.visits_occurrences:
                raise OptionError("--paths is for PAF and --tag: add one")
            try:
                re.compile(self.paths)
            except (re.error, OverflowError) as error:
                cause = f"--paths {self.paths} is no regular expression: {error}"
                raise OptionError(cause) from None

    @property
    def shows_counts(self) -> bool:
        return self.counts or self.top_k is not None

    @property
    def visits_occurrences(self) -> bool:
        return self.occurrences or self.tag is not None

    @property
    def lists_own_tags(self) -> bool:
        return not (self.summary or self.visits_occurrences)

    @property
    def format_name(self) -> str:
        return "paf" if self.occurrences else "gaf" if self.positions else "tsv"


@dataclass(frozen=True)
class AnswerOptions:
    """Further columns, or the gaps between the seeds in place of them."""

    onto: Sequence[str] = ()
    dictionary: str | None = None
    annotate: str | None = None
    feature_type: str | None = None
    gaps: int | None = None

    @classmethod
    def taken_from(cls, options: dict[str, Any]) -> Self:
        return cls(**_taken(cls, options))

    @property
    def has_reference(self) -> bool:
        return bool(self.onto) or self.dictionary is not None

    @property
    def adds_columns(self) -> bool:
        return self.has_reference or self.annotate is not None

    def check(self, report: ReportOptions) -> None:
        if self.feature_type is not None and self.annotate is None:
            raise OptionError("--feature-type chooses among the features of --annotate: add that")
        if self.gaps and (self.adds_columns or report != ReportOptions()):
            raise OptionError(
                "--gaps writes BED and lists no seeds: keep only the options that choose them"
            )
        if self.adds_columns and report.format_name != "tsv":
            raise OptionError("--onto, --dict and --annotate add columns to TSV, not GAF or PAF")
        if self.has_reference and not report.lists_own_tags:
            raise OptionError("--onto and --dict place the graph's tags: drop --summary and --tag")


def _taken(kind: type[SeedOptions | AnswerOptions], options: dict[str, Any]) -> dict[str, Any]:
    own = {field.name: options.pop(field.name, None) for field in fields(kind)}
    return {name: value for name, value in own.items() if value is not None}
