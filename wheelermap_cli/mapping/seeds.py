"""Chooses the seeds of a batch, and lists a hit for each of their distinct places."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.mapping._haplotypes import SHARD_SHIFT
from wheelermap_cli.mapping.mappable import paths_of
from wheelermap_cli.mapping.records import HIT, MAX_MAPQ, joined
from wheelermap_cli.query.matching import Matches, Offsets
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import Records

Mask = NDArray[np.bool_]

MAX_PLACES = 48  # listed for one seed
FEW_PLACES = 3  # listed even for a seed that is much shorter than its read's longest
_NEAR_COPY_MAPQ = 27  # of a read that may have one unlisted copy, a letter apart
_RARE_SHARE = 0.25  # of the seeds' letters: with fewer in seeds of few places, MAPQ falls

# The letters that all hits of a read may span together: a multiple of the read, and more.
_BUDGET_FACTOR = 16
_BUDGET = 20_000
_HIT_COST = 50  # letters, on top of its own


class _Seeds(NamedTuple):
    """Substrings of the batch, sorted by start."""

    reads: Offsets
    starts: Offsets
    ends: Offsets
    located: list[tuple[Offsets, Records]]  # for each shard: which of them it has, and its seeds
    places: Offsets  # in all shards


class Seeder:
    """The seeds of one batch. The shards of a graph give the seeds that one index would."""

    def __init__(
        self, indexes: Sequence[Index], sequences: ByteStrings, min_length: int, paired: bool
    ) -> None:
        self._read_starts, self._min_length, self._paired = sequences.starts, min_length, paired
        self.shards = [Matches(index, sequences, min_length) for index in indexes]
        self._mems = _locate(self.shards, *_mems_of_all(self.shards))
        self._quotas = _quotas(self._mems, np.diff(self._read_starts), thorough=False)

    @property
    def has_skipped_seeds(self) -> Mask:
        """For each read, whether some of its seeds look like repeats."""
        skipped = self._mems.reads[self._quotas == 0]
        return np.bincount(skipped, minlength=len(self._read_starts) - 1) > 0

    def hits(self) -> Records:
        """Sorted by read and start."""
        return self._listed(self._mems, self._quotas)

    def thorough_hits(self, reads: Mask) -> Records:
        """For only some reads, with a few places even of the seeds that look like repeats."""
        own = np.flatnonzero(reads[self._mems.reads])
        mems = _locate(self.shards, self._mems.starts[own], self._mems.ends[own])
        return self._listed(mems, _quotas(mems, np.diff(self._read_starts), thorough=True))

    def _listed(self, mems: _Seeds, quotas: Offsets) -> Records:
        shards = self.shards
        hits = list(_hits(shards, mems, quotas))
        whole = _hiding_near_copies(mems, quotas >= mems.places, self._min_length, self._paired)
        mapq_limits = _mapq_limits(mems, len(self._read_starts) - 1, self._paired)
        if len(whole):
            starts, ends = mems.starts[whole], mems.ends[whole]
            middles = (starts + ends) // 2
            halves = _locate(shards, np.c_[starts, middles].ravel(), np.c_[middles, ends].ravel())
            has_news = halves.places > np.repeat(mems.places[whole], 2)
            is_crowded = halves.places > MAX_PLACES
            hits += _hits(shards, halves, np.where(is_crowded, FEW_PLACES, MAX_PLACES) * has_news)
            limits = _NEAR_COPY_MAPQ - 10 * np.log10(halves.places[is_crowded] / MAX_PLACES)
            np.minimum.at(mapq_limits, halves.reads[is_crowded], limits.clip(0).astype(np.int64))
        found = self._by_read(hits)
        found["mapq_limit"] = mapq_limits[found["read"]]
        return found

    def _by_read(self, parts: list[Records]) -> Records:
        hits = joined([np.empty(0, HIT), *parts])
        hits = hits.take(np.argsort(hits["start"], kind="stable"))
        read_starts = self._read_starts[hits["read"]]
        hits["start"] -= read_starts
        hits["end"] -= read_starts
        return hits


def _mems_of_all(shards: list[Matches]) -> tuple[Offsets, Offsets]:
    if len(shards) == 1:
        return shards[0].mems
    starts, ends = np.concatenate([shard.mems for shard in shards], axis=1)
    order = np.lexsort((-ends, starts))
    starts, ends = starts[order], ends[order]
    is_maximal = np.diff(np.maximum.accumulate(ends), prepend=-1) > 0
    return starts[is_maximal], ends[is_maximal]


def _locate(shards: list[Matches], starts: Offsets, ends: Offsets) -> _Seeds:
    places, located = np.zeros(len(starts), np.int64), []
    reads = np.zeros_like(places)
    for shard in shards:
        present = np.arange(len(starts))
        if len(shards) > 1:
            present = np.flatnonzero(shard.reach(starts) >= ends)
        seeds = shard.locate(starts[present], ends[present], exact=False)
        places[present] += seeds["n_tags"]
        reads[present] = seeds["read"]
        located.append((present, seeds))
    return _Seeds(reads, starts, ends, located, places)


def _quotas(mems: _Seeds, read_lengths: Offsets, thorough: bool) -> Offsets:
    """How many places to list. Short seeds with many are left out, and so is a satellite's glut."""
    lengths = mems.ends - mems.starts
    longest = np.zeros(len(read_lengths), np.int64)
    np.maximum.at(longest, mems.reads, lengths)
    share = lengths / longest[mems.reads]
    is_telling = (share == 1) | (mems.places <= np.maximum(MAX_PLACES * share**3, FEW_PLACES))
    quotas = np.where(is_telling, MAX_PLACES, FEW_PLACES * thorough)

    costs = np.minimum(mems.places, quotas) * (lengths + _HIT_COST)
    budgets = _BUDGET + _BUDGET_FACTOR * read_lengths
    is_over = np.bincount(mems.reads, costs, len(budgets)) > budgets
    crowded = np.flatnonzero(is_over[mems.reads])
    crowded = crowded[np.lexsort((mems.places[crowded] / lengths[crowded], mems.reads[crowded]))]
    quotas[crowded] *= within_budget(mems.reads[crowded], costs[crowded], budgets)
    return quotas


def within_budget(owners: Offsets, costs: Offsets, budgets: Offsets) -> Mask:
    """Of items sorted by owner, those that come up before their owner's budget is spent."""
    spent = np.cumsum(costs) - costs
    return np.less(spent - spent[np.searchsorted(owners, owners)], budgets[owners])


def _mapq_limits(mems: _Seeds, reads: int, paired: bool) -> Offsets:
    """In a read or pair that is nearly all repeat, an error can make a rare seed by chance."""
    groups, lengths = mems.reads >> paired, mems.ends - mems.starts
    rare = np.bincount(groups, lengths * (mems.places <= MAX_PLACES), reads)
    needed = _RARE_SHARE * np.bincount(groups, lengths, reads)
    limits = MAX_MAPQ * np.minimum((rare + 1) / (needed + 1), 1) ** 2
    return np.asarray(limits[np.arange(reads) >> paired], np.int64)


def _hiding_near_copies(mems: _Seeds, is_listed: Mask, min_length: int, paired: bool) -> Offsets:
    """The MEMs whose halves must be asked for, to find the copies that differ by one letter.

    Such a copy shares one of any two MEMs that do not overlap, be they in one read or in two
    mates. So this is a read's longest MEM, unless two such have all their places listed.
    """
    kept = np.flatnonzero(is_listed)
    reads = mems.reads[kept]
    groups = reads // 2 if paired else reads
    firsts = np.flatnonzero(np.diff(groups, prepend=-1))
    sizes = np.diff(firsts, append=len(kept))
    all_overlap = mems.ends[kept[firsts]] > mems.starts[kept[firsts + sizes - 1]]
    kept = kept[np.repeat(all_overlap, sizes)]
    lengths = mems.ends[kept] - mems.starts[kept]
    order = np.lexsort((-lengths, mems.reads[kept]))
    longest = order[np.diff(mems.reads[kept[order]], prepend=-1) > 0]
    return kept[longest[lengths[longest] >= 2 * min_length]]


def _hits(shards: list[Matches], seeds: _Seeds, quotas: Offsets) -> Iterator[Records]:
    """With starts and ends that count through the batch. Only rival places need their counts."""
    quotas = np.where(seeds.places == 1, quotas > 0, quotas)
    for quota in (1, FEW_PLACES, MAX_PLACES):
        parts = [np.empty((3, 0), np.int64)]
        report = ReportOptions(positions=True, top_k=quota if quota > 1 else None)
        for number, (shard, (present, located)) in enumerate(
            zip(shards, seeds.located, strict=True)
        ):
            own = np.flatnonzero(quotas[present] == quota)
            asked = located.take(own)
            if quota > 1 and len(own):
                asked = shard.locate(asked["start"], asked["end"], exact=True)
                shard.count(asked)
            for rows in shard.rows(asked, report):
                positions = in_all_shards(rows["position"], shard, number)
                parts.append(np.stack([present[own[rows["seed"]]], positions, rows["count"]]))
        of_seed, positions, counts = np.concatenate(parts, axis=1)
        hits = _as_hits(seeds.reads[of_seed], seeds.starts[of_seed], seeds.ends[of_seed], positions)
        if quota > 1:
            counts, commonest = np.maximum(counts, 1), np.zeros(len(quotas), np.int64)
            np.maximum.at(commonest, of_seed, counts)
            hits["rarity"] = 10 * np.log10(commonest[of_seed] / counts)
            hits["copies"] = seeds.places[of_seed] / np.bincount(of_seed)[of_seed]
        yield hits


def in_all_shards(positions: Offsets, shard: Matches, number: int) -> Offsets:
    """Even a damaged index gives only positions of its own."""
    last = 2 * paths_of(shard.index).walk_starts[-1] - 1
    return np.clip(positions, 0, last) + (number << SHARD_SHIFT)


def _as_hits(reads: Offsets, starts: Offsets, ends: Offsets, positions: Offsets) -> Records:
    hits = np.empty(len(reads), HIT)
    hits["read"], hits["start"], hits["end"], hits["position"] = reads, starts, ends, positions
    hits["mapq_limit"], hits["rarity"], hits["copies"] = MAX_MAPQ, 0, 1
    return hits
