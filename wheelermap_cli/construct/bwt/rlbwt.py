"""Writes the run-length BWT as a move table, with its samples, its k-mers and its leaps."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.bwt import _moves
from wheelermap_cli.construct.bwt.leaps import write_leaps
from wheelermap_cli.construct.bwt.samples import write_samples
from wheelermap_cli.construct.runs.collecting import RunColumns, Runs
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.text._kmer_table import MAX_K
from wheelermap_cli.index.text._rlbwt import Rlbwt


def write_rlbwt(
    out: IndexWriter, runs: Runs, text_length: int, scratch: Scratch, tuning: Tuning
) -> None:
    rows = _move_table(runs.bwt, scratch, tuning)
    out.counts |= {"n": runs.bwt.suffixes, "r": _count_runs(runs.bwt)}
    write_samples(out, rows, runs, text_length, scratch, tuning)
    runs.tags.discard_positions()
    out.sorted("rlbwt/block_ranks", _moves.block_ranks(rows, scratch.zeros))
    out.packed("rlbwt/nearest", _moves.nearest_rows(rows, scratch.zeros))
    out.plain("rlbwt/rows", rows)
    k = min(max(0, (len(rows) // tuning.rows_per_kmer).bit_length() - 1) // 2, MAX_K)
    del rows

    out.packed("kmer_table/places", *_moves.kmer_places(Rlbwt(out.written), k, scratch.zeros))
    out.parameters["table_k"] = k
    write_leaps(out, scratch, tuning)


def _count_runs(bwt: RunColumns) -> int:
    """Separators in a row are one run here, though each has a row of its own."""
    count, latest = 0, -1
    for letters in bwt["letter"]:
        count += int(np.count_nonzero(np.diff(letters, prepend=latest)))
        latest = letters[-1]
    return count


def _move_table(bwt: RunColumns, scratch: Scratch, tuning: Tuning) -> NDArray[np.uint64]:
    def thresholds_of(letter: int) -> Iterator[Integers]:
        for thresholds, letters in zip(bwt["threshold"], bwt["letter"], strict=True):
            yield thresholds[letters == letter]

    table = scratch.array(np.uint64)
    _moves.cut_rows(
        zip(bwt.lengths, bwt["letter"], strict=True),
        [thresholds_of(letter) for letter in range(OTHER)],
        tuning.max_row_length,
        table.append,
    )
    bwt["threshold"].discard()
    _moves.link_rows(rows := table.mapped())
    table.discard()
    return rows
