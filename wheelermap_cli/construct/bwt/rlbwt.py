"""Writes the run-length BWT as a move table, with its samples and its table of k-mers."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.bwt import _moves
from wheelermap_cli.construct.bwt.samples import write_neighbours, write_samples
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.suffixes.runs import RunColumns, Runs
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.arrays.checked import Arrays, MemoryStore
from wheelermap_cli.index.text._kmer_table import MAX_K
from wheelermap_cli.index.text._rlbwt import Rlbwt


def write_rlbwt(
    out: IndexWriter, runs: Runs, text_length: int, scratch: Scratch, tuning: Tuning
) -> None:
    rows = _move_table(out, runs.bwt, tuning)
    write_samples(out, rows, runs, text_length, tuning.sample_rate, scratch)
    runs.tags.discard_positions()

    # The table of k-mers is found by searching, so the move table is opened on its way out.
    store = MemoryStore()
    table = IndexWriter(store, tuning.wide)
    table.counts["n"] = out.counts["n"]
    table.sorted("rlbwt/block_ranks", _moves.block_ranks(rows))
    table.packed("rlbwt/nearest", _moves.nearest_rows(rows))
    store.arrays["rlbwt/rows"] = rows
    for name, array in store.arrays.items():
        out.plain(name, array)
    k = min(max(0, (len(rows) // tuning.rows_per_kmer).bit_length() - 1) // 2, MAX_K)
    out.packed("kmer_table/places", *_moves.kmer_places(Rlbwt(Arrays(store, "the build")), k))
    out.parameters["table_k"] = k
    del store, table, rows, array

    write_neighbours(out, runs.bwt, text_length, tuning.sample_rate, scratch)
    runs.bwt.discard_positions()


def _move_table(out: IndexWriter, bwt: RunColumns, tuning: Tuning) -> NDArray[np.uint64]:
    letters = bwt["letter"].whole(np.uint8)
    continued = np.count_nonzero((letters[1:] == OTHER) & (letters[:-1] == OTHER))
    out.counts |= {"n": bwt.suffixes, "r": len(letters) - int(continued)}
    del letters

    def thresholds_of(letter: int) -> Iterator[Integers]:
        for thresholds, letters in zip(bwt["threshold"], bwt["letter"], strict=True):
            yield thresholds[letters == letter]

    rows = _moves.cut_rows(
        zip(bwt.lengths, bwt["letter"], strict=True),
        [thresholds_of(letter) for letter in range(OTHER)],
        len(bwt.lengths),
        tuning.max_row_length,
    )
    bwt["threshold"].discard()
    _moves.link_rows(rows)
    return rows
