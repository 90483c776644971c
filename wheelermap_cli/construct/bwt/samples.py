"""Chooses the positions that an index stores, for `index/text/_samples` and `_neighbours`."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.bwt._sampling import SampleFiler
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.suffixes.runs import RunColumns, Runs
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.text._neighbours import NAMES


def write_samples(
    out: IndexWriter,
    rows: NDArray[np.uint64],
    runs: Runs,
    text_length: int,
    rate: int,
    scratch: Scratch,
) -> None:
    """Keeps the first boundary of each window of `rate` positions, and flags the rows."""
    filer, keys, positions = SampleFiler(rows), scratch.column(), scratch.column()
    latest = -1
    for table in scratch.sorted_by(0, _kept(runs, text_length, rate), 0, runs.bwt.suffixes):
        is_new = np.diff(table[:, 0], prepend=latest) > 0  # some bound runs of both kinds
        keys.append(filer.keys(table[is_new, 0]))
        positions.append(table[is_new, 1])
        latest = table[-1, 0]
    out.packed("samples/table", keys, positions)
    out.sorted("samples/block_starts", np.append(0, np.cumsum(filer.block_counts)))
    out.parameters["sample_rate"] = rate
    keys.discard()
    positions.discard()


def _kept(runs: Runs, text_length: int, rate: int) -> Iterator[Integers]:
    """Tables of rank and position."""
    # Per window: how far its first boundary lies from its end.
    lead = np.zeros(text_length // rate + 1, np.uint8)

    def window_and_lead(positions: Integers) -> tuple[Integers, NDArray[np.uint8]]:
        windows = positions // rate
        return windows, (rate * (windows + 1) - positions).astype(np.uint8)

    for _, positions in _boundaries(runs):
        np.maximum.at(lead, *window_and_lead(positions))
    for ranks, positions in _boundaries(runs):
        windows, own = window_and_lead(positions)
        kept = np.flatnonzero(lead[windows] == own)
        yield np.stack([ranks[kept], positions[kept]], axis=1)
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
        starts, targets = [np.zeros(1, np.int64)], [np.zeros(1, np.int64)]
        pairs = scratch.sorted_by(0, _pairs(bwt, direction), 0, text_length)
        after_long = False
        for positions, neighbours, lengths in _stretches(pairs, text_length):
            is_long = lengths > rate
            # Of the short stretches in a row, one entry stands for all.
            kept = is_long | np.append(after_long, is_long[:-1])
            starts.append(positions[kept])
            targets.append((neighbours * is_long)[kept])
            after_long = bool(is_long[-1])
        out.sorted(f"{name}/starts", np.concatenate(starts))
        out.packed(f"{name}/targets", np.concatenate(targets))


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
