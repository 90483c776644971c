"""The matches of a batch in all the shards together."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.index.graph.paths import Paths, lacks_path_names
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import CHUNK, Matches, Offsets
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import SEED, STATISTICS, Records
from wheelermap_cli.query.search.maximal import maximal
from wheelermap_cli.query.search.tracing import Mask
from wheelermap_cli.query.seeding import resolve

SHARD_STATISTICS = np.dtype([*STATISTICS.descr, ("shard", np.int64)])


class Located(NamedTuple):
    """Substrings of the batch that occur, in a graph with position tags."""

    reads: Offsets
    starts: Offsets
    ends: Offsets
    places: Offsets  # how many each has
    of_shards: list[tuple[Offsets, Records]]  # which of them a shard has, and its seeds for those


class Listed(NamedTuple):
    """Places of located substrings."""

    substrings: Offsets  # their numbers
    positions: Offsets  # of one haplotype that has the substring there
    counts: Offsets  # of all that do; unknown where only one place was asked for


class Counted(NamedTuple):
    """Substrings of the batch, each counted in one part of the graph."""

    seeds: Records
    shards: Offsets

    @property
    def places(self) -> Offsets:
        return self.seeds["n_tags"]

    @property
    def occurrences(self) -> Offsets:
        counts: Offsets = self.seeds["high"] - self.seeds["low"]
        return counts


class PooledMatches:
    """Knows every match of `min_length` letters or more. Offsets count through the whole batch."""

    def __init__(
        self,
        indexes: Sequence[Index],
        sequences: ByteStrings,
        min_length: int,
        skips_ranks: bool = False,
    ) -> None:
        self.of_shards = [
            Matches(index, sequences, min_length, skips_ranks=skips_ranks) for index in indexes
        ]
        self.read_starts, self.min_length = sequences.starts, min_length
        self._size = len(sequences.data)

    def frequent_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        """The maximal matches that occur `min_occ` times, be it in several shards."""
        spans = [own.frequent_mems(min_occ) for own in self.of_shards]
        if len(spans) == 1:
            return spans[0]
        starts, ends = maximal(*map(np.concatenate, zip(*spans, strict=True)))
        if min_occ == 1:
            return starts, ends
        # A match that is frequent in no one shard must occur in two, which few do.
        shared = self._ends_by_letter(*self._reach_in_two_shards())
        too_short = np.arange(self._size) + (self.min_length - 1)
        known = np.maximum(self._ends_by_letter(starts, ends), too_short)
        unsure = np.flatnonzero(shared > known)
        longest = self._frequent_ends(unsure, known[unsure], shared[unsure], min_occ)
        grew = longest > known[unsure]
        return maximal(np.append(starts, unsure[grew]), np.append(ends, longest[grew]))

    def locate(self, starts: Offsets, ends: Offsets) -> Located:
        """Of substrings that occur. A segment lies in one shard, so their places add up."""
        reads, places = np.zeros((2, len(starts)), np.int64)
        of_shards = []
        for own in self.of_shards:
            present = np.arange(len(starts))
            if len(self.of_shards) > 1:
                present = np.flatnonzero(own.reach(starts) >= ends)
            seeds = own.locate(starts[present], ends[present], exact=True)
            places[present] += seeds["n_tags"]
            reads[present] = seeds["read"]
            of_shards.append((present, seeds))
        return Located(reads, starts, ends, places, of_shards)

    def list_places(self, located: Located, is_wanted: Mask, most: int) -> Listed:
        """The `most` commonest in each shard. A `most` of 1 is for substrings with one place."""
        parts = [np.empty((3, 0), np.int64)]
        for shard, (present, seeds) in enumerate(located.of_shards):
            own, wanted = self.of_shards[shard], np.flatnonzero(is_wanted[present])
            counts = (seeds["high"] - seeds["low"])[wanted]
            is_known = (seeds["n_tags"][wanted] == 1) & ((counts > 0) | (most == 1))
            known, wanted = wanted[is_known], wanted[~is_known]
            positions = self._pooled(seeds["position"][known], shard)
            parts.append(np.stack([present[known], positions, counts[is_known]]))
            if not len(wanted):
                continue
            seeds = seeds.take(wanted)
            own.count(seeds)
            for rows in own.rows(seeds, ReportOptions(positions=True, top_k=most)):
                positions = self._pooled(rows["position"], shard)
                parts.append(np.stack([present[wanted[rows["seed"]]], positions, rows["count"]]))
        return Listed(*np.concatenate(parts, axis=1))

    def count_around(self, starts: Offsets, ends: Offsets, positions: Offsets) -> Counted:
        """Count each substring on at least those haplotypes that can meet the one at a position."""
        counted = Counted(np.zeros(len(starts), SEED), positions >> SHARD_SHIFT)
        for shard, own in enumerate(self.of_shards):
            asked = np.flatnonzero(counted.shards == shard)
            asked = asked[own.reach(starts[asked]) >= ends[asked]]
            seeds = own.locate(starts[asked], ends[asked], exact=True)
            own.count(seeds)
            own.rank(seeds)
            counted.seeds.put(asked, seeds)
        return counted

    def list_occurrences(self, counted: Counted, wanted: Offsets) -> tuple[Offsets, Offsets]:
        """Firsts and positions: the k-th wanted one is at `positions[firsts[k]:firsts[k + 1]]`.

        Those are sorted by the text that follows them.
        """
        parts = [np.empty((2, 0), np.int64)]
        for shard, own in enumerate(self.of_shards):
            numbers = np.flatnonzero(counted.shards[wanted] == shard)
            for found in own.occurrences(counted.seeds.take(wanted[numbers])):
                positions = self._pooled(found["position"], shard)
                parts.append(np.stack([numbers[found["seed"]], positions]))
        numbers, positions = np.concatenate(parts, axis=1)
        order = np.argsort(numbers, kind="stable")
        numbers, positions = numbers[order], positions[order]
        firsts = np.searchsorted(numbers, np.arange(len(wanted) + 1))
        # They were listed from a known one up to the first, and then down from it.
        untagged = np.array([own.index.tag_runs.untagged for own in self.of_shards])
        above = (counted.seeds["rank"] - untagged[counted.shards] - counted.seeds["low"])[wanted]
        known = np.clip(firsts[:-1] + above, firsts[:-1], firsts[1:] - 1)[numbers]
        slots = np.arange(len(numbers))
        return firsts, positions[np.where(slots <= known, firsts[numbers] + known - slots, slots)]

    def _pooled(self, positions: Offsets, shard: int) -> Offsets:
        """As `Haplotypes` counts them. Even a damaged index gives only positions of its own."""
        last = 2 * paths_of(self.of_shards[shard].index).walk_starts[-1] - 1
        return np.clip(positions, 0, last) + (shard << SHARD_SHIFT)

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
                is_frequent = self.count(starts[asked], middle) >= min_occ
                low[asked[is_frequent]] = middle[is_frequent]
                high[asked[~is_frequent]] = middle[~is_frequent] - 1
            low, high = np.maximum.accumulate(low), np.minimum.accumulate(high[::-1])[::-1]
        return low

    def count(self, starts: Offsets, ends: Offsets) -> Offsets:
        """How often each substring occurs."""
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


def paths_of(index: Index) -> Paths:
    if index.paths is None:
        raise lacks_path_names(index.name)
    return index.paths
