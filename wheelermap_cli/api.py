"""The Python interface. It runs the kernels that the command line does."""

import operator
import os
from collections.abc import Callable, Iterable, Sequence
from functools import cached_property
from typing import Any, Self

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.index_file import IndexFile
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, ReportOptions
from wheelermap_cli.query.records import ROW, Records
from wheelermap_cli.query.seeding import resolve

Tag = int | str

_HUGE = 2**62  # more than any count, and small enough for the kernels


class WheelerMap:
    """An index of tagged sequences, from `open` or `from_sequences`. Threads may share it."""

    def __init__(self, index: Index, tag_of: Callable[[int], Tag]) -> None:
        self._index = index
        self._tag_of = tag_of

    @classmethod
    def open(cls, path: str | os.PathLike[str], in_memory: bool = False) -> Self:
        """Open what `wheelermap build` wrote. Its tags are strings, as in the TSV.

        Raises ValueError if the path holds no whole index.
        """
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"the path must be a string or a path, not {type(path).__name__}")
        index = IndexFile(path, in_memory).index
        return cls(index, lambda tag: index.tag_names.spell(tag).decode(errors="surrogateescape"))

    @classmethod
    def from_sequences(
        cls,
        sequences: Iterable[str | bytes],
        tags: Iterable[Sequence[Tag]],
        forward_only: bool = False,
        min_freq: Iterable[int] = (),
    ) -> Self:
        """Index sequences in memory. `tags` has a list per sequence, with a tag per character.

        Tags are integers or strings, and come back as they were given. A character keeps its tag
        on the reverse strand. `min_freq` lists the f for which to store a Triple array.
        """
        from wheelermap_cli.construct.build import build_index
        from wheelermap_cli.tagging.sequences import pangenome_of_sequences

        if not isinstance(min_freq, Iterable):
            raise ValueError("min_freq must be a list of integers")
        frequencies = [min(_positive("min_freq", f), 2**31 - 1) for f in min_freq]
        pangenome, given = pangenome_of_sequences(sequences, tags)
        store, name = MemoryStore(), "the list of sequences"
        build_index(
            lambda: pangenome,
            store,
            name=name,
            forward_only=bool(forward_only),
            min_freq=frequencies,
        )
        return cls(Index(store, name), given.__getitem__)

    @property
    def counts(self) -> dict[str, int]:
        """The sizes that `wheelermap info` shows: n, r, t, g and others."""
        return dict(self._index.counts)

    def match(self, pattern: str | bytes) -> "Match":
        """Preprocess a pattern, after which any of its substrings can be asked for."""
        if isinstance(pattern, str):
            pattern = pattern.encode("ascii", "replace")
        if not isinstance(pattern, bytes | bytearray):
            raise ValueError(f"a pattern must be str or bytes, not {type(pattern).__name__}")
        return Match(Matches(self._index, ByteStrings.of([bytes(pattern)]), 1), self._tag_of)


class Match:
    """A preprocessed pattern, for one thread at a time.

    Methods that take `i` and `j` are about `pattern[i:j]`. They raise IndexError unless both lie
    within the pattern, and ValueError unless i < j. A substring that does not occur has no tags.
    """

    def __init__(self, matches: Matches, tag_of: Callable[[int], Tag]) -> None:
        self._matches = matches
        self._tag_of = tag_of
        self._ends = matches.reach(np.arange(matches.read_starts[-1]))

    def __len__(self) -> int:
        return len(self._ends)

    @cached_property
    def statistics(self) -> np.recarray[Any, np.dtype[np.record]]:
        """The tag statistics, a record per character: len, pos, rank, run, up and down."""
        return self._matches.statistics(0, len(self)).view(np.recarray)

    def mems(self, min_length: int = DEFAULT_MIN_LENGTH, min_occ: int = 1) -> list[tuple[int, int]]:
        """Start and end of each maximal substring that occurs at least `min_occ` times."""
        min_length = _positive("min_length", min_length)
        starts, ends = self._matches.frequent_mems(_positive("min_occ", min_occ))
        long = ends - starts >= min_length
        return list(zip(starts[long].tolist(), ends[long].tolist(), strict=True))

    def tags(self, i: int, j: int) -> list[Tag]:
        """The distinct tags of the occurrences."""
        return self.frequent(i, j, 1)

    def count_tags(self, i: int, j: int) -> int:
        """How many distinct tags there are, without listing them."""
        return int(self._seed(i, j, ReportOptions())["n_tags"].sum())

    def count(self, i: int, j: int) -> int:
        """How many occurrences there are."""
        seed = self._seed(i, j, ReportOptions(summary=True))
        return int((seed["high"] - seed["low"]).sum())

    def top_k(self, i: int, j: int, k: int) -> list[tuple[Tag, int]]:
        """The k most frequent tags (all, if fewer) with their counts, most frequent first."""
        rows = self._rows(i, j, ReportOptions(top_k=_positive("k", k)))
        return [(self._tag_of(tag), count) for tag, count in rows[["tag", "count"]].tolist()]

    def frequent(self, i: int, j: int, f: int) -> list[Tag]:
        """The tags that label at least f occurrences."""
        rows = self._rows(i, j, ReportOptions(min_freq=_positive("f", f)))
        return list(map(self._tag_of, rows["tag"].tolist()))

    def _seed(self, i: int, j: int, report: ReportOptions) -> Records:
        """One seed, or none if the substring does not occur."""
        i, j = _integer("i", i), _integer("j", j)
        if not (0 <= i <= len(self) and 0 <= j <= len(self)):
            raise IndexError(f"{i}:{j} is not within a pattern of {len(self)} characters")
        if i >= j:
            raise ValueError(f"{i}:{j} is empty: i must be less than j")
        span = np.array([[i, j]] if j <= self._ends[i] else [], np.int64).reshape(-1, 2)
        return resolve(self._matches, span[:, 0], span[:, 1], report)

    def _rows(self, i: int, j: int, report: ReportOptions) -> Records:
        return next(self._matches.rows(self._seed(i, j, report), report), np.empty(0, ROW))


def _integer(name: str, value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {type(value).__name__}") from None


def _positive(name: str, value: int) -> int:
    if _integer(name, value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return min(int(value), _HUGE)
