"""The Python interface to one pattern."""

from typing import Any

import numpy as np

from wheelermap_cli.core.arguments import integer, positive
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, ReportOptions
from wheelermap_cli.shards.substrings import Substrings, Tag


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
        min_length = positive("min_length", min_length)
        starts, ends = self._matches.frequent_mems(positive("min_occ", min_occ))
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
        report = ReportOptions(top_k=positive("k", k))
        counts = self._substrings.tag_counts(self._matches, *self._checked(i, j), report)
        return counts.most_common()

    def frequent(self, i: int, j: int, f: int) -> list[Tag]:
        """The tags that label at least f occurrences."""
        report = ReportOptions(min_freq=positive("f", f))
        return list(self._substrings.tag_counts(self._matches, *self._checked(i, j), report))

    def occurrences(self, i: int, j: int) -> list[tuple[str, int, str]]:
        """Contig, start on its forward strand, and "+" or "-" for each occurrence, sorted.

        Raises ValueError for an index from format 1, which has no path names.
        """
        return self._substrings.occurrences(self._matches, *self._checked(i, j))

    def _checked(self, i: int, j: int) -> tuple[int, int]:
        i, j = integer("i", i), integer("j", j)
        if not (0 <= i <= len(self) and 0 <= j <= len(self)):
            raise IndexError(f"{i}:{j} is not within a pattern of {len(self)} characters")
        if i >= j:
            raise ValueError(f"{i}:{j} is empty: i must be less than j")
        return i, j
