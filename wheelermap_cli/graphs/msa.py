"""Reads a multiple alignment in FASTA as a graph: rows share a segment where they share letters.

    columns  0 1 2 3 4     segments  0_1 = AC   2_1 = G   2_2 = T   4_1 = A
    row a    A C G - A     path a    0_1, 2_1, 4_1
    row b    A C T - A     path b    0_1, 2_2, 4_1

A segment runs on for as long as the same rows have it, and never over a gap.
"""

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.alphabet import LETTER_CODES, OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.fasta import GAP_LETTERS, sequences
from wheelermap_cli.graphs.graph import Graph, PathList, Segments

_GAP = OTHER + 1
_KINDS = _GAP + 1  # of entries in a column
_CODES = LETTER_CODES.copy()
_CODES[list(GAP_LETTERS)] = _GAP

Row = NDArray[np.uint8]


def read_alignment(source: Source, paths: PathList) -> Graph:
    rows = _read_rows(source, paths)
    width = len(rows[0])
    log.info(f"{source.name}: {counted(len(rows), 'row')} of {counted(width, 'column')}")
    segments, step_at, most_steps = _make_segments(rows)
    steps, walk_starts = np.empty(most_steps, np.uint32), [0]
    cells = _KINDS * np.arange(width)
    rows.reverse()
    while rows:  # each goes as its steps come
        own = step_at.take(cells + rows.pop())
        own = own[own >= 0]
        steps[walk_starts[-1] : walk_starts[-1] + len(own)] = own
        walk_starts.append(walk_starts[-1] + len(own))
    return Graph(
        segments,
        steps[: walk_starts[-1]],
        np.array(walk_starts),
        np.arange(len(paths.names)),
        paths.names,
        paths.samples,
    )


def _read_rows(source: Source, paths: PathList) -> list[Row]:
    rows, width = [], None
    for name, letters in sequences(source, is_aligned=True):
        width = len(letters) if width is None else width
        if len(letters) != width:
            raise DataError(
                f"{source.name}: {shown(name)} has {counted(len(letters), 'column')} and the first "
                f"row has {width:,}; the file is cut, or is not aligned and needs no --msa"
            )
        row = _CODES.take(np.frombuffer(letters, np.uint8))
        if paths.offer(name, is_empty=row.min(initial=_GAP) == _GAP):
            rows.append(row)
    paths.close()
    return rows


def _make_segments(rows: list[Row]) -> tuple[Segments, NDArray[np.int64], int]:
    """Also the step that starts in each cell (column and letter), or -1; and a bound on steps."""
    follows = _neighbours(rows)
    width = len(follows)
    predecessors, successors = (follows.sum(axis, np.uint8) for axis in (1, 2))
    columns, letters = np.nonzero(predecessors[:, :_GAP])
    before = follows.argmax(axis=1)[columns, letters]
    continues = (before != _GAP) & (predecessors[columns, letters] == 1)
    continues &= successors[columns, before] == 1

    # Each cell points to the one that it continues; doubling takes it to its segment's first.
    cells = _KINDS * columns + letters
    firsts = np.searchsorted(cells, np.where(continues, _KINDS * (columns - 1) + before, cells))
    while not np.array_equal(further := firsts[firsts], firsts):
        firsts = further
    bases = letters[np.argsort(firsts, kind="stable")].astype(np.uint8)
    starts = np.append(0, np.cumsum(np.bincount(firsts, minlength=len(cells))[~continues]))

    first_columns = columns[~continues]
    numbers = 1 + np.arange(len(first_columns)) - np.searchsorted(first_columns, first_columns)
    pairs = zip(first_columns.tolist(), numbers.tolist(), strict=True)
    names = ByteStrings.of(b"%d_%d" % pair for pair in pairs)
    step_at = np.full(_KINDS * width, -1)
    step_at[cells[~continues]] = 2 * np.arange(len(first_columns))
    return Segments(bases, starts, names), step_at, len(rows) * int((numbers == 1).sum())


def _neighbours(rows: list[Row]) -> NDArray[np.uint8]:
    """[c, x, y] is 1 if a row has x in column c - 1 and y in column c. A gap comes before all."""
    seen = np.zeros(len(rows[0]), "<u8")
    for row in rows:
        pairs = row.copy()
        pairs[0] += _KINDS * _GAP
        pairs[1:] += _KINDS * row[:-1]
        seen |= np.uint64(1) << pairs
    bits = np.unpackbits(seen.view(np.uint8).reshape(-1, 8), 1, _KINDS**2, "little")
    return bits.reshape(-1, _KINDS, _KINDS)
