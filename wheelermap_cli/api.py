"""The Python interface. It runs the kernels that the command line does."""

import operator
import os
from collections.abc import Callable, Iterable, Sequence
from typing import Any, Self

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.output.alignments.objects import Alignment, alignments_of
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, ReportOptions
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.shards.folder import open_indexes, total_counts
from wheelermap_cli.shards.substrings import Substrings, substrings_of
from wheelermap_cli.shards.substrings import Tag as Tag

_HUGE = 2**62  # more than any count, and small enough for the kernels


class WheelerMap:
    """An index of tagged sequences, from `open` or `from_sequences`. Threads may share it."""

    def __init__(
        self, index: Index | Sequence[Index], tag_of: Callable[[int], Tag] | None = None
    ) -> None:
        """Of one index, whose tags `tag_of` may name, or of all shards."""
        self._source = Source([index] if isinstance(index, Index) else index)
        self._substrings = substrings_of(self._source, tag_of)

    @classmethod
    def open(cls, path: str | os.PathLike[str], in_memory: bool = False) -> Self:
        """Open what `wheelermap build` wrote: an index, or a folder of shards.

        Its tags are strings, as in the TSV. Raises ValueError if the path holds no whole index.
        """
        if not isinstance(path, str | os.PathLike):
            raise ValueError(f"the path must be a string or a path, not {type(path).__name__}")
        return cls(open_indexes(path, in_memory).indexes)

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
        return total_counts(index.counts for index in self._source.indexes)

    def match(self, pattern: str | bytes) -> "Match":
        """Preprocess a pattern, after which any of its substrings can be asked for."""
        return Match(self._substrings, _letters("a pattern", pattern))

    def map(self, read: str | bytes) -> list[Alignment]:
        """The read's best alignment, then any further pieces; none if it does not map."""
        return alignments_of(self._mapper, _letters("a read", read))

    @cached_property
    def _mapper(self) -> Mapper:
        return Mapper(self._source.indexes)


class Match:
    """A preprocessed pattern, for one thread at a time.

    Methods that take `i` and `j` are about `pattern[i:j]`. They raise IndexError unless both lie
    within the pattern, and ValueError unless i < j. A substring that does not occur has no tags.
    """

    def __init__(self, substrings: Substrings, pattern: ByteStrings) -> None:
        self._substrings, self._length = substrings, len(pattern.data)
        self._matches = substrings.source.matches(pattern, 1)

    def __len__(self) -> int:
        return self._length

    @cached_property
    def statistics(self) -> np.recarray[Any, np.dtype[np.record]]:
        """The tag statistics, a record per character: len, pos, rank, run, up and down.

        For a folder of shards, `shard` says whose they are: the first with the longest match.
        """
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
        return self._substrings.count_tags(self._matches, *self._checked(i, j))

    def count(self, i: int, j: int) -> int:
        """How many occurrences there are."""
        i, j = self._checked(i, j)
        return int(self._matches.count(np.array([i]), np.array([j]))[0])

    def top_k(self, i: int, j: int, k: int) -> list[tuple[Tag, int]]:
        """The k most frequent tags (all, if fewer) with their counts, most frequent first."""
        report = ReportOptions(top_k=_positive("k", k))
        counts = self._substrings.tag_counts(self._matches, *self._checked(i, j), report)
        return counts.most_common()

    def frequent(self, i: int, j: int, f: int) -> list[Tag]:
        """The tags that label at least f occurrences."""
        report = ReportOptions(min_freq=_positive("f", f))
        return list(self._substrings.tag_counts(self._matches, *self._checked(i, j), report))

    def occurrences(self, i: int, j: int) -> list[tuple[str, int, str]]:
        """Contig, start on its forward strand, and "+" or "-" for each occurrence, sorted.

        Raises ValueError for an index from format 1, which has no path names.
        """
        return self._substrings.occurrences(self._matches, *self._checked(i, j))

    def _checked(self, i: int, j: int) -> tuple[int, int]:
        i, j = _integer("i", i), _integer("j", j)
        if not (0 <= i <= len(self) and 0 <= j <= len(self)):
            raise IndexError(f"{i}:{j} is not within a pattern of {len(self)} characters")
        if i >= j:
            raise ValueError(f"{i}:{j} is empty: i must be less than j")
        return i, j


def _letters(what: str, text: str | bytes) -> ByteStrings:
    if isinstance(text, str):
        text = text.encode("ascii", "replace")
    if not isinstance(text, bytes | bytearray):
        raise ValueError(f"{what} must be str or bytes, not {type(text).__name__}")
    return ByteStrings.of([bytes(text)])


def _integer(name: str, value: int) -> int:
    try:
        return operator.index(value)
    except TypeError:
        raise ValueError(f"{name} must be an integer, not {type(value).__name__}") from None


def _positive(name: str, value: int) -> int:
    if _integer(name, value) < 1:
        raise ValueError(f"{name} must be at least 1, not {value}")
    return min(int(value), _HUGE)
