"""The matches of a batch in all the shards together."""

from collections.abc import Iterator, Sequence

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import CHUNK, Matches, Offsets
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import STATISTICS, Records
from wheelermap_cli.query.seeding import resolve

SHARD_STATISTICS = np.dtype([*STATISTICS.descr, ("shard", np.int64)])


class ShardMatches:
    """Knows every match of `min_length` letters or more. Offsets count through the whole batch."""

    def __init__(self, indexes: Sequence[Index], sequences: ByteStrings, min_length: int) -> None:
        self.of_shards = [Matches(index, sequences, min_length) for index in indexes]
        self._size, self._min_length = len(sequences.data), min_length

    def frequent_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        """The maximal matches that occur `min_occ` times, be it in several shards."""
        spans = [own.frequent_mems(min_occ) for own in self.of_shards]
        if len(spans) == 1:
            return spans[0]
        starts, ends = _maximal(*map(np.concatenate, zip(*spans, strict=True)))
        if min_occ == 1:
            return starts, ends
        # A match that is frequent in no one shard must occur in two, which few do.
        shared = self._ends_by_letter(*self._reach_in_two_shards())
        too_short = np.arange(self._size) + (self._min_length - 1)
        known = np.maximum(self._ends_by_letter(starts, ends), too_short)
        unsure = np.flatnonzero(shared > known)
        longest = self._frequent_ends(unsure, known[unsure], shared[unsure], min_occ)
        grew = longest > known[unsure]
        return _maximal(np.append(starts, unsure[grew]), np.append(ends, longest[grew]))

    def statistics(self, start: int, end: int) -> Records:
        """Of several shards, each letter has those of the first with its longest match."""
        first, *others = self.of_shards
        if not others:
            return first.statistics(start, end)
        table = np.zeros(end - start, SHARD_STATISTICS)
        table["len"] = -1
        for number, matches in enumerate(self.of_shards):
            own = matches.statistics(start, end)
            is_longer = own["len"] > table["len"]
            for field in own.dtype.names or ():
                table[field][is_longer] = own[field][is_longer]
            table["shard"][is_longer] = number
        return table

    def _reach_in_two_shards(self) -> tuple[Offsets, Offsets]:
        """From the start of each shard's MEMs: where the longest match in two shards ends."""
        starts = np.unique(np.concatenate([own.mems[0] for own in self.of_shards]))
        best = second = starts
        for own in self.of_shards:
            ends = own.reach(starts)
            best, second = np.maximum(best, ends), np.maximum(second, np.minimum(best, ends))
        return starts, second

    def _ends_by_letter(self, starts: Offsets, ends: Offsets) -> Offsets:
        """For each letter, the furthest end of the matches that start no later."""
        by_letter = np.zeros(self._size, np.int64)
        by_letter[starts] = ends
        return np.maximum.accumulate(by_letter, out=by_letter)

    def _frequent_ends(self, starts: Offsets, low: Offsets, high: Offsets, min_occ: int) -> Offsets:
        """Where the longest frequent match from each start ends, given bounds on that.

        Each is found by bisection. The ends never fall from one start to the next, so after a few
        far apart, most of those between them are settled too.
        """
        for level in reversed(range(len(starts).bit_length())):
            asked = np.arange((1 << level) - 1, len(starts), 2 << level)
            while len(asked := asked[low[asked] < high[asked]]):
                middle = (low[asked] + high[asked] + 1) // 2
                is_frequent = self._occurrences(starts[asked], middle) >= min_occ
                low[asked[is_frequent]] = middle[is_frequent]
                high[asked[~is_frequent]] = middle[~is_frequent] - 1
            low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
        return low

    def _occurrences(self, starts: Offsets, ends: Offsets) -> Offsets:
        totals = np.zeros(len(starts), np.int64)
        for own in self.of_shards:
            for chosen, seeds in seeds_among(own, starts, ends, ReportOptions(summary=True)):
                totals[chosen] += seeds["high"] - seeds["low"]
        return totals


def seeds_among(
    matches: Matches, starts: Offsets, ends: Offsets, report: ReportOptions
) -> Iterator[tuple[Offsets, Records]]:
    """Chunks of those substrings that occur in one shard: their numbers, and their seeds."""
    occurring = np.flatnonzero(matches.reach(starts) >= ends)
    for first in range(0, len(occurring), CHUNK):
        chosen = occurring[first : first + CHUNK]
        yield chosen, resolve(matches, starts[chosen], ends[chosen], report)


def _maximal(starts: Offsets, ends: Offsets) -> tuple[Offsets, Offsets]:
    """Those that lie within no other, once each and in order."""
    order = np.lexsort((-ends, starts))
    order = order[np.diff(np.maximum.accumulate(ends[order]), prepend=-1) > 0]
    return starts[order], ends[order]
