"""Writes the tag runs, L and its large nodes, and the structures for listing and ranking tags.

The runs pass by in chunks. What stays in memory takes a few bits per run, and a byte for its link.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.suffixes.runs import RunColumns, Runs
from wheelermap_cli.construct.tags._pointers import PointerMaker, RunningWeights
from wheelermap_cli.construct.tags.pointers import write_pointers
from wheelermap_cli.construct.tags.recurrences import Recurrences, RecurringRuns
from wheelermap_cli.construct.tags.tree import NodeTree
from wheelermap_cli.construct.tags.triples import TagChains, write_triples
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.arrays._maxima import FANOUT
from wheelermap_cli.index.tags._tag_runs import REPEAT_REACH


def write_tag_structures(
    out: IndexWriter,
    all_runs: Runs,
    stores_tags: bool,
    frequencies: Sequence[int],
    scratch: Scratch,
    tuning: Tuning,
) -> None:
    runs = all_runs.tags
    count = out.counts["t"] = len(runs.lengths)
    out.partition("tag_runs/starts", runs.lengths)
    out.packed("tag_runs/grade_lengths", np.array(tuning.grade_lengths))
    out.chunks("tag_runs/grades", np.uint8, _grades(runs, tuning.grade_lengths))
    if stores_tags:
        out.packed("tag_runs/tags", runs["tag"])

    tree, recurrences = NodeTree(runs, tuning.scan_block), Recurrences(runs)
    earliness, edges = _Earliness(count), _EdgeWeights(tree, runs, recurrences)
    optional: list[_Links | TagChains] = [] if stores_tags else [_Links(count)]
    optional += [TagChains(count, scratch)] if frequencies else []
    repeats, explicit = np.zeros(len(tree), np.int64), np.zeros(count // 8 + 1, np.uint8)

    def pointers() -> Iterator[Integers]:
        maker = PointerMaker(explicit, tuning.few_runs)
        for chunk in recurrences.by_tag(tree, scratch):
            edges.consume(chunk)
            later = RecurringRuns(*np.compress(chunk.previous >= 0, chunk, axis=1))
            np.add.at(repeats, later.gap_owners, 1)
            earliness.consume(later)
            for consumer in optional:
                consumer.consume(later)
            yield maker.consume(chunk.runs, chunk.lengths, chunk.owners, chunk.gap_owners)
        yield maker.finish()

    write_pointers(out, "ranking", pointers(), len(tree), scratch)
    earliness.write(out)
    edges.write(out)
    tree.write(out, repeats)
    out.maxima("ranking/run_maxima", _implicit_weights(runs, explicit), count)
    out.parameters["min_freq"] = list(frequencies)
    for consumer in optional:
        if isinstance(consumer, _Links):
            consumer.write(out, scratch)
        else:
            write_triples(out, all_runs, consumer, tree, frequencies, scratch)


def _grades(runs: RunColumns, lengths: tuple[int, ...]) -> Iterator[NDArray[np.uint8]]:
    grade_of = (np.searchsorted(lengths, np.arange(lengths[-1] + 1), "right") - 1).astype(np.uint8)
    for before, within in zip(runs["before"], runs["within"], strict=True):
        high = grade_of.take(within, mode="clip") << np.uint8(4)
        yield grade_of.take(before, mode="clip") | high
    yield np.zeros(1, np.uint8)


def _implicit_weights(runs: RunColumns, explicit: NDArray[np.uint8]) -> Iterator[Integers]:
    first = 0
    for lengths in runs.lengths:
        flags = np.unpackbits(explicit[first // 8 :], count=len(lengths), bitorder="little")
        yield lengths * (1 - flags)
        first += len(lengths)


class _Earliness:
    """Per block of runs, how early a previous run of its tags is. A first run beats all."""

    def __init__(self, count: int) -> None:
        self._count = count
        blocks = -(-count // FANOUT)
        self._greatest = np.zeros(blocks, np.min_scalar_type(count))
        self._first_runs = np.full(blocks, FANOUT, np.uint8)
        self._first_runs[-1] -= -count % FANOUT

    def consume(self, later: RecurringRuns) -> None:
        blocks, values = later.runs // FANOUT, self._count - 1 - later.previous
        np.maximum.at(self._greatest, blocks, values.astype(self._greatest.dtype))
        np.subtract.at(self._first_runs, blocks, np.uint8(1))

    def write(self, out: IndexWriter) -> None:
        self._greatest[self._first_runs > 0] = self._count
        out.maxima_of_blocks("listing/maxima", self._greatest)


class _Links:
    """How far back each run's tag last occurs, where that is near."""

    def __init__(self, count: int) -> None:
        self._distances = np.zeros(count + -count % 64, np.uint8)

    def consume(self, later: RecurringRuns) -> None:
        distances = later.runs - later.previous
        is_near = distances <= REPEAT_REACH
        self._distances[later.runs[is_near]] = distances[is_near]

    def write(self, out: IndexWriter, scratch: Scratch) -> None:
        before, distances = scratch.column(), scratch.column()

        def flags() -> Iterator[NDArray[np.uint64]]:
            for first in range(0, len(self._distances), scratch.chunk_size):
                chunk = self._distances[first : first + scratch.chunk_size]
                words = np.packbits(chunk > 0, bitorder="little").view(np.uint64)
                counts = np.bitwise_count(words).astype(np.int64)
                before.append(len(distances) + np.cumsum(counts) - counts)
                distances.append(chunk[chunk > 0])
                yield words

        out.chunks("tag_runs/repeat_flags", np.uint64, flags())
        out.packed("tag_runs/repeats_before", before)
        out.packed("tag_runs/repeat_distances", distances)


class _EdgeWeights:
    """For a run that a node cuts: the weight of its tag in the runs that the node holds whole."""

    def __init__(self, tree: NodeTree, runs: RunColumns, recurrences: Recurrences) -> None:
        self._count = 2 * len(tree)
        edges = np.stack([tree.firsts, tree.lasts], axis=1).ravel()
        cuts = 2 + np.flatnonzero(edges[2:] % 2 == 0)  # no seed asks for the root
        tags = _tags_of(runs, edges[cuts] // 2 - 1 + cuts % 2)
        del edges
        recurs = recurrences.recurs(tags)
        self._cuts, tags = cuts[recurs], np.tile(tags[recurs], 2)
        nodes = self._cuts // 2
        bounds = np.concatenate([tree.firsts[nodes] // 2, (tree.lasts[nodes] + 1) // 2])
        self._order = np.lexsort((bounds, tags))
        self._running = RunningWeights(tags[self._order], bounds[self._order])

    def consume(self, chunk: RecurringRuns) -> None:
        self._running.consume(chunk.tags, chunk.runs, chunk.lengths)

    def write(self, out: IndexWriter) -> None:
        sums, weights = np.empty_like(self._order), np.zeros(self._count, np.int64)
        sums[self._order] = self._running.finish()
        before, through = sums.reshape(2, -1)
        weights[self._cuts] = through - before
        out.packed("nodes/edge_weights", weights)


def _tags_of(runs: RunColumns, wanted: Integers) -> Integers:
    order = np.argsort(wanted)
    rising, found, first = wanted[order], np.empty_like(wanted), 0
    for tags in runs["tag"]:
        here = slice(*np.searchsorted(rising, [first, first + len(tags)]))
        found[order[here]] = tags[rising[here] - first]
        first += len(tags)
    return found
