"""The best local alignment of a short read within a band, with its gaps leftmost.

This is Smith and Waterman's program. It needs no seed, so no seed can lead it to the wrong unit of
a tandem repeat. A row of the band is a letter of the query, and a lane is a diagonal.

Of two alignments with the same score, the one that spans more of the text is taken, as bwa does. So
cells count in parts of a point, of which a deleted letter earns one, and an inserted one loses one.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.index.graph._haplotypes cimport Range
from wheelermap_cli.mapping._records cimport DELETION, INSERTION, MATCH, MISMATCH, edit_of
from wheelermap_cli.mapping.align._scoring cimport Scoring, scoring_for
from wheelermap_cli.mapping.align.band._cells cimport best_of_lane, fill_with, score_at
from wheelermap_cli.mapping.align.band._plain cimport Band, Form, Weights

import numpy as np

from wheelermap_cli.mapping.align.band import forms


cdef enum:
    MOST = 30_000  # parts: no cell has more
    FEWEST_POINTS = 100  # that they are shared among, so that a gap's cost fits too


@cython.final
cdef class LocalAligner:
    def __init__(self, Form form=None):
        """Tests name a `form` to use in place of the fastest."""
        self.form, self.cells = form or forms.FASTEST, Vector(np.uint8)

    def best(self, bytes query, bytes text, int64_t expected):
        """`align` for codes. Gives what is aligned, and the edits."""
        cdef Scoring scoring = scoring_for(0)
        cdef Vector edits = Vector(np.int64)
        cdef int64_t diagonals = len(text) - len(query)
        cdef Aligned aligned
        if diagonals <= 0 or diagonals % BAND_STEP or not 0 < len(query) <= MOST // 32:
            raise ValueError("query and text make no band")
        self.align(Strip(query, len(query), text, diagonals, expected, &scoring), edits, &aligned)
        return aligned, edits.array()[::-1]

    cdef int align(self, Strip strip, Vector edits, Aligned* aligned) except -1 nogil:
        """Append the edits, from the last to the first. They quote no letters."""
        self.strip = strip
        self.fill()
        aligned[0] = self.best_end()
        return self.trace_back(aligned, edits)

    cdef int fill(self) except -1 nogil:
        cdef const Strip* strip = &self.strip
        cdef Band* band = &self.band
        cdef int point = MOST // max(strip.length + 2 * strip.scoring.end_bonus, FEWEST_POINTS)
        cdef Range inside = Range(0, strip.diagonals)
        while inside.start < inside.end and strip.text[inside.start] == OUTSIDE:
            inside.start += 1
        while inside.start < inside.end and strip.text[inside.end - 1] == OUTSIDE:
            inside.end -= 1
        band.down, band.across, band.last_row = strip.query, strip.text - 1, strip.length
        band.width, band.first_lane, band.is_local = strip.diagonals, inside.start, True
        band.mismatch = point * strip.scoring.mismatch
        band.gap_open = point * strip.scoring.gap_open
        band.end_bonus = point * strip.scoring.end_bonus
        band.local = Weights(point, point - 1, point + 1, band.end_bonus, inside.end)
        return fill_with(self.form, band, self.cells)

    cdef inline bint is_match(self, int64_t row, int64_t diagonal) noexcept nogil:
        return self.strip.query[row - 1] == self.strip.text[row - 1 + diagonal] != OTHER

    cdef inline int64_t without_gap(self, int64_t row, int64_t diagonal) noexcept nogil:
        """The score of a cell by way of the one above it."""
        return score_at(&self.band, row - 1, diagonal) + (
            self.band.local.match if self.is_match(row, diagonal) else -self.band.mismatch
        )

    cdef inline int64_t score(self, int64_t row, int64_t diagonal) noexcept nogil:
        """With the bonus in the last row, which only a letter that faces the contig's can earn."""
        if row < 1 or not 0 <= diagonal < self.strip.diagonals:
            return 0
        if row < self.strip.length:
            return score_at(&self.band, row, diagonal)
        if self.strip.text[row - 1 + diagonal] == OUTSIDE:
            return 0
        return self.without_gap(row, diagonal) + self.band.end_bonus

    cdef Aligned best_end(self) noexcept nogil:
        """Of the best cells, the one nearest the expected diagonal; and on that, the last."""
        cdef int64_t diagonal, best = -1, top = 1, own, row = self.strip.length
        cdef int64_t expected = self.strip.expected
        for diagonal in range(self.strip.diagonals):
            own = max(best_of_lane(&self.band, diagonal), self.score(row, diagonal))
            if own > top or own == top and llabs(diagonal - expected) < llabs(best - expected):
                best, top = diagonal, own
        if best < 0:
            return Aligned(Range(0, 0), Range(0, 0))
        while row and self.score(row, best) != top:
            row -= 1
        return Aligned(Range(0, row), Range(0, row + best))

    cdef int trace_back(self, Aligned* aligned, Vector edits) except -1 nogil:
        """A gap is taken only where nothing else explains the score, which puts it leftmost."""
        cdef int64_t row = aligned.query.end, diagonal = aligned.text.end - row, matches = 0, gap
        cdef int64_t score = self.score(row, diagonal)
        cdef Band band = self.band  # a copy, which stays in registers
        while score:
            if row > 1 and self.is_match(row, diagonal):
                if score == score_at(&band, row - 1, diagonal) + band.local.match:
                    row, score, matches = row - 1, score - band.local.match, matches + 1
                    continue
            gap = 0
            if row < self.strip.length and score != self.without_gap(row, diagonal):
                gap = self.gap_before(row, diagonal)
            if not gap and self.is_match(row, diagonal):
                matches += 1
            else:
                if matches:
                    push(edits, edit_of(MATCH, matches, 0))
                push(
                    edits,
                    edit_of(DELETION if gap > 0 else INSERTION, llabs(gap), 0) if gap
                    else edit_of(MISMATCH, 1, 0),
                )
                matches = 0
            row, diagonal = row + (min(gap, 0) if gap else -1), diagonal - gap
            score = self.score(row, diagonal)
        if matches:
            push(edits, edit_of(MATCH, matches, 0))
        aligned.query.start, aligned.text.start = row, row + diagonal
        return 0

    cdef int64_t gap_before(self, int64_t row, int64_t diagonal) noexcept nogil:
        """The shortest deletion that explains the cell; or else, negated, such an insertion."""
        cdef int64_t score = self.score(row, diagonal) + self.band.gap_open, length
        for length in range(1, diagonal + 1):
            if self.score(row, diagonal - length) == score + length * self.band.local.across:
                return length
        for length in range(1, row):
            if self.score(row - length, diagonal + length) == score + length * self.band.local.down:
                return -length
        return 0
