"""Which features a seed overlaps.

A feature is laid on the bases of the graph that its contig passes there. So a seed of any
haplotype meets it, on either strand, as long as it shares one of those bases.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.answers.annotation import read_annotation
from wheelermap_cli.answers.segments import Segments, expanded
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import open_source
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.output.tables import Texts, comma_lists
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.reference.contigs import walks_by_name
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.shards.seed_query import BatchSeeds
from wheelermap_cli.tagging.label_bed import Feature

# From one place, haplotypes may spell a seed by different walks, as when it ends in a repeat that
# some have once more. One walk stands for all, unless it misses a feature by at most so many bases.
FLANK = 64

_NONE = np.empty(0, np.int64)


class _Walked(NamedTuple):
    """Stretches of the haplotypes."""

    keys: Integers  # sorted: a stretch's number times the count of marks, plus a mark on it
    tags: Integers  # the same number for those with the same tag
    ends: Integers  # likewise for their last base and its strand
    steps: Integers


class Features:
    """Threads may share it. The mark of feature f is 2f on its bases, and 2f + 1 on its flanks."""

    def __init__(
        self, source: Source, path: str, feature_type: str | None, onto: Sequence[str]
    ) -> None:
        self._segments = Segments(source, "--annotate")
        self._has_offsets = source.indexes[0].tag_kind == "position"
        self._has_both_strands = not source.indexes[0].forward_only
        with open_source(path) as file:
            features = list(read_annotation(file, feature_type))
        if not features:
            raise DataError(f"{file.name}: has no features")
        names = sorted({feature.label for feature in features})
        self._names, self._mark_count = Texts.of(ByteStrings.of(names)), 2 * len(names)
        positions, sizes, marks = _marked_stretches(source, features, names, onto, file.name)
        chunks = self._segments.spans(positions, sizes)
        starts, ends, marks = np.hstack(
            [np.stack([spans["start"], spans["end"], marks[spans["stretch"]]]) for spans in chunks]
        )
        # Between two bounds, all bases have the same marks.
        self._bounds = _distinct(np.append(starts, ends))
        firsts, lasts = np.searchsorted(self._bounds, np.stack([starts, ends]))
        spans, cells = expanded(firsts, lasts - firsts)
        keys = _distinct(cells * self._mark_count + marks[spans])
        cells, self._marks = np.divmod(keys, self._mark_count)
        self._firsts = np.searchsorted(cells, np.arange(len(self._bounds) + 1))
        # Most segments have no bound inside, and so the same marks on any span.
        starts, ends = self._segments.first_bases[:-1], self._segments.first_bases[1:]
        is_cut = np.searchsorted(self._bounds, starts, "right") < np.searchsorted(
            self._bounds, ends
        )
        self._of_segments = np.where(is_cut, -1, self._entries(starts, ends)).T.copy()

    def _entries(self, starts: Integers, ends: Integers) -> Integers:
        """For ranges of the graph's bases, the start and end of their marks."""
        first_cells = (np.searchsorted(self._bounds, starts, "right") - 1).clip(0)
        return self._firsts.take(np.stack([first_cells, np.searchsorted(self._bounds, ends)]))

    def of_rows(self, found: BatchSeeds, seeds: Records, rows: Records) -> Texts:
        """For rows of places, with their positions."""
        owners, features = self._overlaps(found, seeds, rows["seed"], rows["position"].copy())
        return comma_lists(self._names.take(features), owners, len(rows))

    def of_seeds(self, found: BatchSeeds, seeds: Records) -> Texts:
        """At all their places together."""
        count, keys = len(self._names.starts), [_NONE]
        for numbers, positions in found.places(seeds):
            rows, features = self._overlaps(found, seeds, numbers, positions)
            keys.append(_distinct(numbers[rows] * count + features))
        owners, features = np.divmod(_distinct(np.concatenate(keys)), count)
        return comma_lists(self._names.take(features), owners, len(seeds))

    def _overlaps(
        self, found: BatchSeeds, seeds: Records, numbers: Integers, positions: Integers
    ) -> tuple[Integers, Integers]:
        """Sorted pairs of a place, of the seed with that number, and a feature."""
        walked = self._walk(positions, (seeds["end"] - seeds["start"])[numbers])
        keys = walked.keys
        if len(doubtful := self._doubtful(found, seeds, numbers, walked)):
            more = self._of_all_walks(found, seeds, numbers[doubtful], walked.tags[doubtful])
            added = (doubtful[places] * self._mark_count + marks for places, marks in more)
            keys = _distinct(np.concatenate([keys, *map(_distinct, added)]))
        places, marks = np.divmod(keys[keys & 1 == 0], self._mark_count)
        return places, marks >> 1

    def _doubtful(
        self, found: BatchSeeds, seeds: Records, numbers: Integers, walked: _Walked
    ) -> Integers:
        """Places whose walk just misses a feature, if their seed has ends that no walk shows."""
        if not self._has_offsets:  # a node does not say where on it a seed starts
            return np.arange(len(numbers))
        is_near_miss = (walked.keys & 1 == 1) & (np.diff(walked.keys, prepend=-2) != 1)
        near = _distinct(walked.keys[is_near_miss] // self._mark_count)
        near = near[walked.steps[near] > 1]
        if not len(near) or not self._has_both_strands:
            return near
        chosen, count = _distinct(numbers[near]), len(seeds)
        unseen_ends = -np.bincount(
            _distinct(walked.ends * count + numbers) % count, minlength=count
        )
        for rows in found.reverse_rows(seeds.take(chosen)):
            np.add.at(unseen_ends, chosen[rows["seed"]], 1)
        return near.compress(unseen_ends[numbers[near]] > 0)

    def _of_all_walks(
        self, found: BatchSeeds, seeds: Records, numbers: Integers, tags: Integers
    ) -> Iterator[tuple[Integers, Integers]]:
        """Chunks of pairs of a place and a mark, from every occurrence of its seed there."""
        chosen, numbers = np.unique(numbers, return_inverse=True)
        seeds, places = seeds.take(chosen), tags * len(chosen) + numbers
        order, sizes = np.argsort(places), seeds["end"] - seeds["start"]
        for own, positions in found.occurrences(seeds):
            walked = self._walk(positions, sizes[own])
            occurrences, marks = np.divmod(walked.keys, self._mark_count)
            wanted = (walked.tags * len(chosen) + own)[occurrences]
            rows = order.take(np.searchsorted(places[order], wanted), mode="clip")
            is_asked = places[rows] == wanted
            yield rows[is_asked], marks[is_asked]

    def _walk(self, positions: Integers, sizes: Integers) -> _Walked:
        keys, (tags, ends, steps) = [_NONE], np.zeros((3, len(positions)), np.int64)
        for spans in self._segments.spans(positions, sizes):
            stretches = spans["stretch"]
            low, high = self._of_segments.take(spans["segment"], axis=0).T
            cut = np.flatnonzero(low < 0)
            low[cut], high[cut] = self._entries(spans["start"][cut], spans["end"][cut])
            owners, entries = expanded(low, high - low)
            keys.append(_distinct(stretches[owners] * self._mark_count + self._marks[entries]))
            bounds = np.flatnonzero(np.diff(stretches, prepend=-1, append=-1))
            first, last = spans.take(bounds[:-1]), spans.take(bounds[1:] - 1)
            own, way = first["stretch"], first["is_reverse"]
            start = np.where(way, first["end"] - 1, first["start"])
            tags[own] = 2 * (start if self._has_offsets else first["segment"]) + way
            ends[own] = np.where(last["is_reverse"], 2 * last["start"] + 1, 2 * last["end"])
            steps[own] = np.diff(bounds)
        return _Walked(np.concatenate(keys), tags, ends, steps)


def _marked_stretches(
    source: Source, features: list[Feature], names: list[bytes], onto: Sequence[str], file: str
) -> Integers:
    """Position on the haplotypes, size and mark, for the features and their flanks."""
    numbers = {name: number for number, name in enumerate(names)}
    by_contig = defaultdict[bytes, list[tuple[int, ...]]](list)
    for row, (contig, start, end, name, _) in enumerate(features):
        by_contig[contig].append((start, end, 2 * numbers[name], row))
    stretches, is_placed = [], np.zeros(len(features), bool)
    for contig, walks in walks_by_name(source.indexes, by_contig, onto).items():
        starts, ends, marks, rows = np.array(by_contig[contig], np.int64).T
        lows = np.concatenate([starts, starts - FLANK, ends])
        highs = np.concatenate([ends, starts, ends + FLANK])
        marks = np.concatenate([marks, marks + 1, marks + 1])
        for shard, start, size, _, offset in walks:
            low, high = (lows - offset).clip(0, size), (highs - offset).clip(0, size)
            is_placed[rows] |= (low < high)[: len(rows)]
            positions = (shard << SHARD_SHIFT) + start + low
            stretches.append(np.stack([positions, high - low, marks])[:, low < high])
    if not is_placed.all():
        _report_unplaced(file, features[is_placed.argmin()], is_placed)
    return np.ascontiguousarray(np.hstack(stretches))


def _report_unplaced(file: str, first: Feature, is_placed: NDArray[np.bool_]) -> None:
    example = f"line {first.line}, on {shown(first.sequence)}"
    if not is_placed.any():
        raise DataError(
            f"{file}: no feature lies on a contig of the index, such as that of {example}; name "
            "contigs as the graph does, or say whose they are with --onto"
        )
    lacking = counted(int((~is_placed).sum()), "feature")
    log.warning(f"{file}: left out {lacking} on no base of the index's contigs, such as {example}")


def _distinct(values: Integers) -> Integers:
    """Several times as fast as `np.unique`, which hashes before it sorts."""
    values = np.sort(values)
    return values.compress(np.diff(values, prepend=-1) != 0)
