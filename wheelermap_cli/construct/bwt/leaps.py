"""Writes the table of leaps. It reads the move table, the samples and the tag runs' starts."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.bwt import _leaping, _moves
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.index.arrays._partition import Partition
from wheelermap_cli.index.text._kmer_table import MAX_K
from wheelermap_cli.index.text._leaps import LEAP_BLOCK_BITS, MAX_LANDING_K
from wheelermap_cli.index.text._rlbwt import Rlbwt
from wheelermap_cli.index.text._samples import Samples


def write_leaps(out: IndexWriter, scratch: Scratch, tuning: Tuning) -> None:
    if not tuning.longest_leap:
        return
    bwt = Rlbwt(out.written)
    # A small text gets shorter k-mers, so that the work stays in proportion to it.
    k = min(out.written.parameter("table_k", 0, MAX_K) + 2, MAX_LANDING_K)
    is_landing = _landing_kmers(k)
    landings = np.packbits(is_landing, bitorder="little")
    finder = _leaping.LeapFinder(
        bwt, k, landings, tuning.longest_leap, *_intervals(bwt, k, is_landing, scratch)
    )
    # A row's first suffix mostly parts from the one above it within the leap, at a boundary.
    samples = Samples(out.written, bwt, tuning.longest_leap)
    tag_runs = Partition(out.written, "tag_runs/starts", out.counts["t"])
    columns = {field: scratch.column() for field in _leaping.LEAP.names or ()}
    positions = scratch.column()
    for part in scratch.slices(bwt.row_count):
        leaps = finder.leaps_from(part.start, part.stop)
        leaps = leaps.take(np.argsort(leaps["place"]))
        if is_place(out.attributes["tag_kind"]):  # any other tag is looked up by its run
            _leaping.flag_single_tags(bwt, tag_runs, leaps)
        for field, column in columns.items():
            column.append(leaps[field].copy())
        positions.append(_leaping.positions_at(samples, leaps["place"].copy()))

    places = scratch.unpacked(columns["place"])
    moves = scratch.column(
        _moves_to(targets, lengths, places)
        for targets, lengths in zip(columns["target"], columns["length"], strict=True)
    )
    out.packed_and_discarded("leaps/table", columns["letters"], moves, columns["place"], positions)
    out.packed_and_discarded("leaps/directory", scratch.column(_directory(places, bwt, scratch)))
    out.plain("leaps/landings", landings)
    out.parameters["landing_k"] = k
    columns["target"].discard()
    columns["length"].discard()


def _landing_kmers(k: int) -> NDArray[np.bool_]:
    """Those whose least pair of neighbouring letters is the middle one (open syncmers).

    That is one in k - 1, and they lie far more evenly along a text than a random set would.
    """
    kmers = np.arange(4**k, dtype=np.uint32)
    middle, chosen = (k - 1) // 2, np.ones(4**k, bool)

    def pair_at(offset: int) -> NDArray[np.uint8]:
        """In an arbitrary order."""
        return np.asarray(((kmers >> 2 * offset) * 7 + 9) & 15, np.uint8)

    least = pair_at(middle)
    for offset in range(k - 1):
        chosen &= least < pair_at(offset) if offset < middle else least <= pair_at(offset)
    return chosen


def _intervals(
    bwt: Rlbwt, k: int, is_landing: NDArray[np.bool_], scratch: Scratch
) -> tuple[Integers, Integers, Integers]:
    """The landings' k-mers that occur, in sorted order, and their first and last places."""
    tops, bottoms = _moves.kmer_places(bwt, k, scratch.zeros)
    kmers = np.flatnonzero(is_landing & (tops <= bottoms))
    kmers = kmers[np.argsort(tops[kmers])]
    return kmers, tops[kmers], bottoms[kmers]


def _moves_to(targets: Integers, lengths: Integers, places: Integers) -> Integers:
    """`targets` are places of the move table. A row without letters has 0, and gets no target."""
    order, rows = np.argsort(targets), np.empty_like(targets)
    rows[order] = np.searchsorted(places, targets[order], "right") - 1
    offsets = np.where(rows < 0, 0, targets - places[rows])
    return _leaping.moves_of(lengths, np.maximum(rows, 0), offsets)


def _directory(places: Integers, bwt: Rlbwt, scratch: Scratch) -> Iterator[Integers]:
    for part in scratch.slices((bwt.row_count >> LEAP_BLOCK_BITS) + 2):
        first_rows = np.arange(part.start, part.stop) << LEAP_BLOCK_BITS
        yield np.searchsorted(places, _leaping.first_places(first_rows))
