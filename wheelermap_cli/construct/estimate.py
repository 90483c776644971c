"""What a build will need, judged from its parse; docs/performance.md has the method."""

from dataclasses import astuple, dataclass
from typing import NamedTuple, Self

from wheelermap_cli.construct.parse.parsing import Parse, parse_text
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.index.text._rlbwt import TARGET_SHIFT
from wheelermap_cli.tagging.pangenome import Pangenome

_MAX_ROWS = 1 << (64 - TARGET_SHIFT)
_BASELINE = 100e6  # like all sizes here, in bytes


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
    runs: int = 0

    @classmethod
    def of(cls, parse: Parse) -> Self:
        # Where tagged phrases recur, half of their letters start a run; elsewhere every letter may.
        letters = int(parse.phrase_owned[parse.phrase_of_tagged].sum())
        runs = parse.text_length if 2 * letters > parse.text_length else letters // 2
        return cls(len(parse.entries), len(parse.dictionary), runs)

    def __add__(self, other: Self) -> Self:
        return type(self)(*map(sum, zip(astuple(self), astuple(other), strict=True)))

    def check_limits(self) -> None:
        """Each row but a few starts at a suffix of the dictionary."""
        if self.dictionary >= _MAX_ROWS:
            raise OverflowError(f"{_MAX_ROWS:,} letters of distinct sequence")

    def needs(self, frequencies: int = 0) -> Needs:
        """`frequencies` is the number of Triple arrays."""
        sorting = max(44 * self.entries + self.dictionary, 32 * self.entries + 9 * self.dictionary)
        scratch = (120 if frequencies else 60) * self.runs  # the last phase needs as much in memory
        memory = int(_BASELINE + max(sorting, scratch))
        return Needs(memory, scratch, (32 + 14 * frequencies) * self.runs)


def measure_parse(pangenome: Pangenome, forward_only: bool) -> ParseSize:
    """Takes a small part of the time and memory of a build."""
    return ParseSize.of(parse_text(Text(pangenome, forward_only), Tuning()))
