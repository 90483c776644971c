"""Chooses the positions that an index stores, for `index/text/_samples` and `_neighbours`."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.bwt._sampling import Buckets, SampleFiler, mark_window_firsts
from wheelermap_cli.construct.runs.collecting import RunColumns, Runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.text._neighbours import NAMES

_CHUNKS_PER_MAPPING = 32
_BUCKETS = 1 << 14  # at most, if they can be large enough; each has a page that is being filled


def write_samples(
    out: IndexWriter,
    rows: NDArray[np.uint64],
    runs: Runs,
    text_length: int,
    scratch: Scratch,
    tuning: Tuning,
) -> None:
    """Keeps the first boundary of each window of positions, and flags the rows."""
    filer, keys, positions = SampleFiler(rows, scratch.zeros), scratch.column(), scratch.column()
    latest = -1
    kept = _kept(runs, text_length, scratch, tuning)
    for table in scratch.sorted_by(0, kept, 0, runs.bwt.suffixes):
        is_new = np.diff(table[:, 0], prepend=latest) > 0  # some bound runs of both kinds
        keys.append(filer.keys(table[is_new, 0]))
        positions.append(table[is_new, 1])
        latest = table[-1, 0]
    out.packed_and_discarded("samples/table", keys, positions)
    out.sorted("samples/block_starts", out.running_sums(filer.block_counts))
    out.parameters["sample_rate"] = tuning.sample_rate


def _kept(runs: Runs, text_length: int, scratch: Scratch, tuning: Tuning) -> Iterator[Integers]:
    """Tables of rank and position.

    A byte per window would outgrow the memory. So the boundaries are dealt out by position to
    buckets in a file, judged a bucket at a time, and their verdicts collected in the old order.
    """
    rate = tuning.sample_rate
    all_windows = text_length // rate + 1
    windows = min(
        max(tuning.bucket_windows, all_windows // _BUCKETS), all_windows, 2**32 // rate - 1
    )
    buckets = Buckets(text_length, rate * windows)
    for _, positions in _boundaries(runs):
        buckets.count(positions)
    slots = scratch.array(np.uint32, int(buckets.bounds()[-1]))

    def boundaries_and_slots() -> Iterator[tuple[Integers, Integers, NDArray[np.uint32]]]:
        buckets.rewind()
        for number, (ranks, positions) in enumerate(_boundaries(runs)):
            if number % _CHUNKS_PER_MAPPING == 0:  # lets go of the pages that are done
                mapped = slots.mapped()
            yield ranks, positions, mapped

    for _, positions, mapped in boundaries_and_slots():
        buckets.put_offsets(positions, mapped)
    for start, end in pairwise(buckets.bounds()):
        mark_window_firsts(slots.mapped()[start:end], rate, windows)
    for ranks, positions, mapped in boundaries_and_slots():
        kept = buckets.marked(positions, mapped)
        yield np.stack([ranks[kept], positions[kept]], axis=1)
    del mapped
    slots.discard()
    # The search for a sample cannot pass the start of a fragment.
    for ranks, positions, letters in zip(
        _first_ranks(runs.bwt, 0), runs.bwt["first_position"], runs.bwt["letter"], strict=True
    ):
        yield np.stack([ranks[letters == OTHER], positions[letters == OTHER]], axis=1)


def _boundaries(runs: Runs) -> Iterator[tuple[Integers, Integers]]:
    """Ranks and positions of the first and last suffixes of both kinds of run."""
    for own in (runs.bwt, runs.tags):
        first_ranks = _first_ranks(own, runs.bwt.suffixes - own.suffixes)
        for ranks, lengths, (firsts, lasts) in zip(
            first_ranks, own.lengths, own.positions(), strict=True
        ):
            yield ranks, firsts
            longer = np.flatnonzero(lengths > 1)
            yield (ranks + lengths - 1)[longer], lasts[longer]


def _first_ranks(runs: RunColumns, rank: int) -> Iterator[Integers]:
    for lengths in runs.lengths:
        ends = rank + np.cumsum(lengths)
        yield ends - lengths
        rank = int(ends[-1])


def write_neighbours(
    out: IndexWriter, bwt: RunColumns, text_length: int, rate: int, scratch: Scratch
) -> None:
    for direction, name in NAMES.items():
        starts, targets = (scratch.column([np.zeros(1, np.int64)]) for _ in range(2))
        pairs = scratch.sorted_by(0, _pairs(bwt, direction), 0, text_length)
        after_long = False
        for positions, neighbours, lengths in _stretches(pairs, text_length):
            is_long = lengths > rate
            # Of the short stretches in a row, one entry stands for all.
            kept = is_long | np.append(after_long, is_long[:-1])
            starts.append(positions[kept])
            targets.append((neighbours * is_long)[kept])
            after_long = bool(is_long[-1])
        out.sorted(f"{name}/starts", starts)
        out.packed_and_discarded(f"{name}/targets", targets)
        starts.discard()


def _pairs(bwt: RunColumns, direction: int) -> Iterator[Integers]:
    """Tables of each run's outermost position on that side, and its neighbour's plus one."""
    above = -1  # the very first suffix has no neighbour
    for firsts, lasts in bwt.positions():
        aboves = np.append(above, lasts[:-1])
        if direction < 0:
            yield np.stack([firsts, aboves + 1], axis=1)
        else:
            yield np.stack([aboves, firsts + 1], axis=1)[int(above < 0) :]
        above = lasts[-1]
    if direction > 0:
        yield np.array([[above, 0]])


def _stretches(
    pairs: Iterator[Integers], text_length: int
) -> Iterator[tuple[Integers, Integers, Integers]]:
    """The sorted pairs' columns, and how far it is from each to the next."""
    table = next(pairs)
    for following in pairs:
        yield table[:, 0], table[:, 1], np.diff(table[:, 0], append=following[0, 0])
        table = following
    yield table[:, 0], table[:, 1], np.diff(table[:, 0], append=text_length)
