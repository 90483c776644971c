"""Writes the tag runs, L and its large nodes, and the structures for listing and ranking tags.

The runs pass by in chunks. The large nodes, and a bit per run and per tag, are mapped files.
"""

from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.runs.collecting import RunColumns, Runs
from wheelermap_cli.construct.scratch import Column, Scratch, tables_of
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.tags._pointers import PointerMaker
from wheelermap_cli.construct.tags.edge_weights import EdgeWeights
from wheelermap_cli.construct.tags.pointers import write_pointers
from wheelermap_cli.construct.tags.recurrences import Recurrences, RecurringRuns
from wheelermap_cli.construct.tags.tree import NodeTree
from wheelermap_cli.construct.tags.triples import TagChains, write_triples
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.index.tags._tag_runs import REPEAT_REACH


def write_tag_structures(
    out: IndexWriter,
    all_runs: Runs,
    frequencies: Sequence[int],
    scratch: Scratch,
    tuning: Tuning,
) -> None:
    runs, stores_tags = all_runs.tags, not is_place(out.attributes["tag_kind"])
    count = len(runs.lengths)
    out.packed("tag_runs/grade_lengths", np.array(tuning.grade_lengths))
    out.chunks("tag_runs/grades", np.uint8, _grades(runs, tuning.grade_lengths))
    if stores_tags:
        out.packed("tag_runs/tags", runs["tag"])

    tree, recurrences = NodeTree(runs, tuning.scan_block, scratch), Recurrences(runs, scratch)
    edges = EdgeWeights(tree, runs, recurrences, scratch)
    chains = TagChains(count, scratch) if frequencies else None
    repeats, explicit = scratch.zeros(np.int64, len(tree)), scratch.zeros(np.uint8, count // 8 + 1)
    later_runs, later_distances = scratch.column(), scratch.column()

    def pointers() -> Iterator[Integers]:
        maker = PointerMaker(explicit, tuning.few_runs)
        for chunk in recurrences.by_tag(tree, scratch):
            edges.consume(chunk)
            later = RecurringRuns(*np.compress(chunk.previous >= 0, chunk, axis=1))
            np.add.at(repeats, later.gap_owners, 1)
            later_runs.append(later.runs)
            later_distances.append(later.runs - later.previous)
            if chains:
                chains.consume(later)
            yield maker.consume(chunk.runs, chunk.lengths, chunk.owners, chunk.gap_owners)
        yield maker.finish()

    write_pointers(out, "ranking", pointers(), len(tree), scratch)
    edges.write(out)
    tree.write(out, repeats)
    out.maxima("ranking/run_maxima", _implicit_weights(runs, explicit))
    distances = scratch.spread(tables_of(later_runs, later_distances), count)
    later_runs.discard()
    later_distances.discard()
    out.maxima("listing/maxima", _earliness(distances, scratch))
    if not stores_tags:
        _write_links(out, distances, scratch)
    distances.discard()
    out.parameters["min_freq"] = list(frequencies)
    if chains:
        write_triples(out, all_runs, chains, tree, frequencies, scratch)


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


def _earliness(distances: Column, scratch: Scratch) -> Iterator[Integers]:
    """How early each run's previous run with its tag is. A first run, at distance 0, beats all."""
    count = len(distances)
    for part, back in zip(scratch.slices(count), distances, strict=True):
        yield np.where(back, count - 1 - np.arange(part.start, part.stop) + back, count)


def _write_links(out: IndexWriter, distances: Column, scratch: Scratch) -> None:
    """How far back each run's tag last occurs, where that is near."""
    before, near = scratch.column(), scratch.column()

    def flags() -> Iterator[NDArray[np.uint64]]:
        for back in distances:
            is_near = (back > 0) & (back <= REPEAT_REACH)
            bits = np.pad(is_near, (0, -len(back) % 64))
            words = np.packbits(bits, bitorder="little").view(np.uint64)
            counts = np.bitwise_count(words).astype(np.int64)
            before.append(len(near) + np.cumsum(counts) - counts)
            near.append(back[is_near])
            yield words

    out.chunks("tag_runs/repeat_flags", np.uint64, flags())
    out.packed_and_discarded("tag_runs/repeats_before", before)
    out.packed_and_discarded("tag_runs/repeat_distances", near)
