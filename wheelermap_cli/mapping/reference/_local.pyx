"""The best local alignment of a short read within a band, with its gaps leftmost.

This is Smith and Waterman's program. It needs no seed, so no seed can lead it to the wrong unit of
a tandem repeat. The cells of an anti-diagonal do not depend on each other, and are computed eight
at a time, in a loop that compilers turn into vector instructions. Each lane takes turns on two
diagonals:

    row + column      lane 0   lane 1   lane 2
    even              0        2        4          column - row
    odd                   1        3        5

Of two alignments with the same score, the one that spans more of the text is taken, as bwa does. So
cells count in parts of a point, of which a deleted letter earns one, and an inserted one loses one.
"""

cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memset

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport Range
from wheelermap_cli.mapping._records cimport DELETION, INSERTION, MATCH, MISMATCH, edit_of
from wheelermap_cli.mapping.align._scoring cimport Scoring, scoring_for

import numpy as np


cdef enum:
    LANES = BAND_STEP // 2
    MOST = 30_000  # parts: no cell has more
    FEWEST_POINTS = 100  # that they are shared among, so that a gap's cost fits too


@cython.final
cdef class LocalAligner:
    def __cinit__(self):
        self.room = Vector(np.int16)

    def best(self, bytes query, bytes text, int64_t expected):
        """`align` for codes. Gives what is aligned, and the edits."""
        cdef Scoring scoring = scoring_for(0)
        cdef Vector edits = Vector(np.int64)
        cdef int64_t diagonals = len(text) - len(query)
        cdef Aligned aligned
        if diagonals <= 0 or diagonals % BAND_STEP or len(query) > MOST // 32:
            raise ValueError("query and text make no band")
        self.align(Strip(query, len(query), text, diagonals, expected, &scoring), edits, &aligned)
        return aligned, edits.array()[::-1]

    cdef int align(self, Strip strip, Vector edits, Aligned* aligned) except -1 nogil:
        """Append the edits, from the last to the first. They quote no letters."""
        cdef const Scoring* scoring = strip.scoring
        cdef int64_t point = MOST // max(strip.length + 2 * scoring.end_bonus, FEWEST_POINTS)
        self.strip, self.parts = strip, Parts(
            point, point * (1 + scoring.mismatch), point * scoring.gap_open, point - 1, point + 1
        )
        self.lay_out()
        self.fill()
        aligned[0] = self.best_end()
        return self.trace_back(aligned, edits)

    cdef int lay_out(self) except -1 nogil:
        """Row r is at `rows[-r]` and column c at `columns[c]`, so that lanes read both forwards."""
        cdef int64_t length = self.strip.length, lanes = self.strip.diagonals // 2, number
        cdef int64_t size = length + 2 * lanes + 2, sweeps = 2 * (length + lanes)
        cdef int16_t* room = <int16_t*>reserve(self.room, 4 * size + (sweeps + 7) * (lanes + 2))
        cdef uint8_t code
        self.rows = Letters(room + length + lanes, room + size + length + lanes)
        self.columns = Letters(room + 2 * size, room + 3 * size)
        self.tops = room + 4 * size  # and behind them, what `fill` keeps of the gaps
        self.cells = self.tops + 7 * (lanes + 2) - 2 * lanes
        for number in range(size):
            room[number], room[size + number] = -1, -MOST
            self.columns.codes[number], self.columns.terms[number] = OUTSIDE, 0
        for number in range(length):
            code = self.strip.query[number]
            self.rows.codes[-1 - number] = code if code < OTHER else -1
            self.rows.terms[-1 - number] = -self.parts.point * self.strip.scoring.mismatch
        (self.rows.terms - 1)[0] += self.parts.point * self.strip.scoring.end_bonus
        (self.rows.terms - length)[0] += self.parts.point * self.strip.scoring.end_bonus
        for number in range(length + 2 * lanes):
            code = self.columns.codes[1 + number] = self.strip.text[number]
            self.columns.terms[1 + number] = 0 if code == OUTSIDE else MOST
        memset(self.tops, 0, 7 * (lanes + 2) * sizeof(int16_t))
        return 0

    cdef void fill(self) noexcept nogil:
        """Keep each cell's score, and in `tops` each lane's highest."""
        cdef int64_t lanes = self.strip.diagonals // 2, sweep, block, odd, half
        cdef int16_t* gaps = self.tops + lanes + 3  # deletions and insertions, by turn
        cdef Parts parts = self.parts  # so that they stay in registers
        cdef Sweep at
        for sweep in range(2, 2 * (self.strip.length + lanes)):
            half, odd = sweep >> 1, sweep & 1
            at.rows = Letters(self.rows.codes - half, self.rows.terms - half)
            at.columns = Letters(self.columns.codes + half + odd, self.columns.terms + half + odd)
            at.cells, at.tops = self.cells + sweep * lanes, self.tops
            at.diagonal = at.cells - 2 * lanes
            at.next_deletions = gaps + odd * (lanes + 2)
            at.next_insertions = gaps + (2 + odd) * (lanes + 2)
            at.deletions = gaps + (1 - odd) * (lanes + 2) + odd - 1
            at.insertions = gaps + (3 - odd) * (lanes + 2) + odd
            for block in range(lanes // LANES):
                fill_block(&at, block * LANES, parts)

    cdef int16_t score_at(self, int64_t row, int64_t column) noexcept nogil:
        if not 0 <= column - row < self.strip.diagonals or row < 1:
            return 0
        return self.cells[(row + column) * (self.strip.diagonals // 2) + (column - row) // 2]

    cdef Aligned best_end(self) noexcept nogil:
        """Of the best cells, the one nearest the expected diagonal; and on that, the last."""
        cdef int64_t diagonal, row, distance = -1
        cdef Aligned found = Aligned(Range(0, 0), Range(0, 0))
        cdef int16_t top = 1
        for diagonal in range(self.strip.diagonals // 2):
            top = max(top, self.tops[diagonal])
        for diagonal in range(self.strip.diagonals):
            if self.tops[diagonal // 2] < top or 0 <= distance <= llabs(
                diagonal - self.strip.expected
            ):
                continue
            for row in range(self.strip.length, 0, -1):
                if self.score_at(row, row + diagonal) == top:
                    found.query.end, found.text.end = row, row + diagonal
                    distance = llabs(diagonal - self.strip.expected)
                    break
        return found

    cdef int trace_back(self, Aligned* aligned, Vector edits) except -1 nogil:
        """A gap is taken only where nothing else explains the score, which puts it leftmost."""
        cdef int64_t row = aligned.query.end, column = aligned.text.end, matches = 0, gap
        cdef int64_t score = self.score_at(row, column), points
        cdef bint is_match
        while score:
            is_match = self.rows.codes[-row] == self.columns.codes[column]
            points = self.rows.terms[-row] + is_match * self.parts.equal
            gap = 0
            if score != self.score_at(row - 1, column - 1) + points:
                gap = self.gap_before(row, column)
            if gap or not is_match:
                if matches:
                    push(edits, edit_of(MATCH, matches, 0))
                push(
                    edits,
                    edit_of(DELETION if gap > 0 else INSERTION, llabs(gap), 0) if gap
                    else edit_of(MISMATCH, 1, 0),
                )
            matches = matches + 1 if is_match and not gap else 0
            row, column = row - (max(-gap, 0) if gap else 1), column - (max(gap, 0) if gap else 1)
            score = self.score_at(row, column)
        if matches:
            push(edits, edit_of(MATCH, matches, 0))
        aligned.query.start, aligned.text.start = row, column
        return 0

    cdef int64_t gap_before(self, int64_t row, int64_t column) noexcept nogil:
        """The shortest deletion that explains the cell; or else, negated, such an insertion."""
        cdef int64_t score = self.score_at(row, column) + self.parts.opening, length
        for length in range(1, column - row + 1):
            if self.score_at(row, column - length) == score + length * self.parts.deleted:
                return length
        for length in range(1, row):
            if self.score_at(row - length, column) == score + length * self.parts.inserted:
                return -length
        return 0


cdef struct Sweep:
    # An anti-diagonal. Each points to what lane 0 reads or writes.
    Letters rows
    Letters columns
    const int16_t* diagonal
    const int16_t* deletions
    const int16_t* insertions
    int16_t* cells
    int16_t* tops
    int16_t* next_deletions
    int16_t* next_insertions


cdef inline void fill_block(const Sweep* at, int64_t first, Parts parts) noexcept nogil:
    """The results wait in arrays of their own, which the compiler knows to overlap nothing."""
    cdef int16_t[LANES] cells, tops, deletions, insertions
    cdef int16_t best, deletion, insertion, opened, zero = 0
    cdef int64_t own, lane
    for own in range(LANES):
        lane = first + own
        best = parts.equal if at.rows.codes[lane] == at.columns.codes[lane] else zero
        best += at.diagonal[lane] + at.rows.terms[lane]
        deletion, insertion = at.deletions[lane], at.insertions[lane]
        best = min(max(max(best, zero), max(deletion, insertion)), at.columns.terms[lane])
        opened = best - parts.opening
        cells[own], tops[own] = best, max(best, at.tops[lane])
        deletions[own] = max(deletion, opened) - parts.deleted
        insertions[own] = max(insertion, opened) - parts.inserted
    memcpy(at.cells + first, cells, sizeof(cells))
    memcpy(at.tops + first, tops, sizeof(tops))
    memcpy(at.next_deletions + first, deletions, sizeof(deletions))
    memcpy(at.next_insertions + first, insertions, sizeof(insertions))
