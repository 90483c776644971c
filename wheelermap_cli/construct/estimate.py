"""What a build will need, judged from its parse; docs/performance.md has the method."""

from dataclasses import astuple, dataclass, replace
from typing import NamedTuple, Self

from wheelermap_cli.construct.parse.parsing import Parse, parse_text
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.repeats import repetitive_share, runs_per_letter
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.index.text._rlbwt import TARGET_SHIFT
from wheelermap_cli.tagging.pangenome import Pangenome

MAX_ROWS = 1 << (64 - TARGET_SHIFT)
_BASELINE = 120e6  # like all sizes here, in bytes
_MARGIN = 1.1  # for the allocator, and for threads
_NARROW = 2**31  # the suffixes of a longer string take 8 bytes each, not 4


class Needs(NamedTuple):
    memory: int
    scratch: int
    index: int  # type: ignore[assignment]  # hides a tuple's method, which nothing calls

    def __str__(self) -> str:
        memory, scratch, index = (f"{size / 2**30:.2f} GiB" for size in self)
        return f"{memory} of memory, {scratch} of scratch and an index of {index}"


@dataclass(frozen=True)
class ParseSize:
    """What the needs follow from. The sizes of components add up to at least their union's."""

    entries: int = 0
    dictionary: int = 0
    tagged_phrases: int = 0
    key_bytes: int = 0
    runs: int = 0  # a guess at t
    recurring_runs: int = 0  # those that are sure to share their tags, and so to be sorted
    large_nodes: int = 0  # of L; a generous guess at those that repeats add

    @classmethod
    def of(cls, parse: Parse) -> Self:
        # Where phrases recur, half of their letters start a run. Every letter of a further tagged
        # form of a phrase does.
        weights = runs_per_letter(parse)
        letters = int(weights @ parse.phrase_owned)
        recur = 2 * letters <= parse.text_length
        runs = letters - int(parse.phrase_owned.sum()) // 2 if recur else parse.text_length
        return cls(
            entries=len(parse.entries),
            dictionary=len(parse.dictionary),
            tagged_phrases=len(parse.key_starts) - 1,
            key_bytes=parse.keys.nbytes,
            runs=runs,
            recurring_runs=0 if parse.tag_slope else runs,
            large_nodes=int(runs * repetitive_share(parse, weights)),
        )

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def without_mapped_files(self) -> Self:
        """For what a build cannot do without: short of memory, it only waits for those files."""
        return replace(self, large_nodes=0)

    def check_limits(self) -> None:
        """Each row but a few starts at a suffix of the dictionary."""
        if self.dictionary >= MAX_ROWS:
            raise OverflowError(f"{MAX_ROWS:,} letters of distinct sequence")

    def needs(self, frequencies: int = 0) -> Needs:
        """`frequencies` is the number of Triple arrays."""
        entries, dictionary, runs = self.entries, self.dictionary, self.runs
        parse = 4 * entries + dictionary + self.key_bytes + 16 * self.tagged_phrases
        nodes = 88 * self.large_nodes  # mapped files
        per_run = 4 + 20 * bool(frequencies)
        phases = [
            2.5 * parse,  # parsing, whose arrays double as they grow
            parse + (8 if dictionary < _NARROW else 16) * dictionary,  # sorting the dictionary
            parse + (37 if 4 * entries < _NARROW else 48) * entries,  # sorting the parse
            parse + 24 * entries + 110 * self.tagged_phrases,  # finding the runs
            per_run * runs + 4 * self.recurring_runs + nodes,  # the tag structures
        ]
        per_run = 20 + 100 * bool(frequencies)
        return Needs(
            memory=int(_MARGIN * (_BASELINE + max(phases))),
            scratch=22 * dictionary + per_run * runs + 30 * self.recurring_runs + nodes,
            index=int(5.5 * dictionary + (3.6 + 12 * frequencies) * runs),
        )


def measure_parse(pangenome: Pangenome, forward_only: bool) -> ParseSize:
    """Takes a small part of the time and memory of a build."""
    return ParseSize.of(parse_text(Text(pangenome, forward_only), Tuning()))
