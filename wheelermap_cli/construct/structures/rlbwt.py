"""Writes the run-length BWT as a move table, with its samples of the suffix array."""

from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.structures import _moves
from wheelermap_cli.construct.writer import IndexWriter


def write_rlbwt(out: IndexWriter, scratch: Scratch, tuning: Tuning) -> None:
    out.packed("rlbwt/samples", scratch.take("bwt_samples"))
    starts, letters = scratch.take("bwt_starts"), scratch.take("bwt_letters")
    out.counts |= {"n": int(starts[-1]), "r": len(letters)}
    rows = _moves.cut_rows(starts, letters, scratch.take("bwt_thresholds"), tuning.max_row_length)
    _moves.link_rows(rows)
    ranks, runs = _moves.sample_rows(rows)
    out.plain("rlbwt/rows", rows)
    out.sorted("rlbwt/block_ranks", ranks)
    out.packed("rlbwt/block_runs", runs)
    out.plain("rlbwt/nearest", _moves.nearest_rows(rows))
