"""Gap-affine alignment of the few letters between two hits, or beyond the outermost one.

Most need no gap, which counting mismatches proves. The others get Gotoh's dynamic program, on
only those cells that can still matter. N matches nothing, not even N.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push, reserve
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, edit_of, kind_of,
)
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, Scoring, scoring_for

import numpy as np

from wheelermap_cli.mapping import tuning

cdef int64_t FIRST_BAND = tuning.FIRST_BAND
cdef int64_t LEAST_BAND = tuning.LEAST_BAND
cdef int64_t WIDEST_BAND = tuning.WIDEST_BAND
cdef int64_t LETTERS_PER_DIAGONAL = tuning.LETTERS_PER_DIAGONAL


cdef enum:  # how a cell got its scores
    BY_INSERTION = 1
    BY_DELETION = 2  # which overrules BY_INSERTION
    INSERTION_GOES_ON = 4  # the best insertion into the cell below extends one into this cell
    DELETION_GOES_ON = 8  # likewise for the cell to the right


cdef struct Cell:
    int32_t best
    int32_t insertion  # the score of the cell below, if it is reached by an insertion


@cython.final
cdef class Aligner:
    def __cinit__(self):
        self.cells, self.moves = Vector(f"V{sizeof(Cell)}"), Vector(np.uint8)
        self.rows = Vector(np.int64)  # where each row's column 0 would be in `moves`

    def align(self, bytes query, bytes text, int64_t read_length, band=None):
        """`bridge` within a band, or else `extend`, for codes. Gives the reach and the edits."""
        cdef Scoring scoring = scoring_for(read_length)
        cdef Problem problem = Problem(query, len(query), text, len(text), &scoring)
        cdef Vector edits = Vector(np.int64)
        cdef Reach reach
        if band is None:
            self.extend(&problem, scoring.end_bonus, HOPELESS, edits, &reach)
        else:
            self.bridge(&problem, max(band, 0), edits, &reach)
        return reach, edits.array(), scoring

    cdef int bridge(
        self, const Problem* problem, int64_t band, Vector edits, Reach* reach
    ) except -1 nogil:
        """Align all of both, straying at most `band` diagonals from those between the corners."""
        cdef int64_t size = problem.query_length, shift = problem.text_length - size
        cdef int64_t letter, loss = 0
        if shift == 0:
            for letter in range(size):
                loss += 0 if is_match(problem, letter, letter) else 1 + problem.scoring.mismatch
            if loss <= 2 * (problem.scoring.gap_open + 1) + 1:  # what two gaps would lose
                reach[0] = Reach(size, size, size - loss)
                return add_gapless(problem, size, edits)
        self.fill(problem, within_band(shift, min(band, FIRST_BAND)), reach)
        # To stray by one more diagonal takes an insertion and a deletion, and loses three points.
        loss = min(size, size + shift) - llabs(shift) - reach.score
        band = min(band, (loss - 2 * problem.scoring.gap_open - 1) // 3)
        if band > FIRST_BAND:
            self.fill(problem, within_band(shift, band), reach)
        return self.trace_back(problem, reach[0], edits)

    cdef int extend(
        self, const Problem* problem, int64_t end_bonus, int64_t floor, Vector edits, Reach* reach
    ) except -1 nogil:
        """Align the best prefixes. If even they score less than `floor`, any may be given.

        A few letters behind a deletion easily match by chance, so it must win fairly too.
        """
        cdef int64_t size = problem.query_length, letter, score = 0
        cdef Reach gapless
        reach[0] = Reach(0, 0, 0 if size else end_bonus)
        for letter in range(min(size, problem.text_length)):
            score += 1 if is_match(problem, letter, letter) else -problem.scoring.mismatch
            score += end_bonus if letter == size - 1 else 0
            if score > reach.score:
                reach[0] = Reach(letter + 1, letter + 1, score)
            elif score < reach.score - problem.scoring.drop:
                break
        if size + end_bonus - (problem.scoring.gap_open + 1) < max(reach.score + 1, floor):
            return add_gapless(problem, reach.query_length, edits)
        gapless = reach[0]
        self.fill(
            problem,
            Limits(
                -size, problem.text_length, problem.scoring.drop, max(floor, reach.score),
                end_bonus, True,
            ),
            reach,
        )
        if min(2 * reach.score, fair_score(reach[0])) <= 2 * gapless.score:
            reach[0] = gapless
            return add_gapless(problem, reach.query_length, edits)
        return self.trace_back(problem, reach[0], edits)

    cdef int fill(self, const Problem* problem, Limits limits, Reach* reach) except -1 nogil:
        """A row per query letter. Columns first:end are alive; the others can no longer win."""
        cdef int64_t size = problem.query_length, first = 0, end = 0, row, column, limit
        cdef int32_t opening = problem.scoring.gap_open + 1, mismatch = problem.scoring.mismatch
        cdef int32_t diagonal, best, insertion, deletion, opened, widening, top, alive
        cdef Cell* cells = <Cell*>reserve(self.cells, problem.text_length + 2)
        cdef const uint8_t* text = problem.text  # has a byte even if it is empty
        cdef uint8_t* moves
        cdef uint8_t move, letter = 0
        self.rows.size = self.moves.size = 0
        reach[0] = Reach(0, 0, 0)
        for row in range(size + 1):
            limit = min(problem.text_length, row + limits.highest_diagonal) + 1
            alive = HOPELESS
            if limits.ends_anywhere:
                alive = max(
                    reach.score - limits.drop,
                    max(reach.score, limits.floor) - limits.end_bonus - (size - row),
                )
            diagonal = deletion = top = HOPELESS
            if first < row + limits.lowest_diagonal:
                diagonal, first = cells[first].best, first + 1
            moves = <uint8_t*>reserve(self.moves, limit - first) - first
            push(self.rows, self.moves.size - first)
            cells[end] = Cell(HOPELESS, HOPELESS if row else 0)  # the origin enters from above
            widening = 1 if row else -HOPELESS  # and that is no insertion which could go on
            if row:
                letter = problem.query[row - 1]
                letter += letter == OTHER
            end = min(end + 1, limit)
            if limits.ends_anywhere and row == size > 0:  # a last insertion is a clip
                for column in range(first, end):
                    cells[column].insertion = HOPELESS
            for column in range(first, end):  # no branches: any would be mispredicted
                best = diagonal - mismatch + (text[max(column, 1) - 1] == letter) * (1 + mismatch)
                diagonal, insertion = cells[column].best, cells[column].insertion
                move = exceeds(insertion, best) * BY_INSERTION
                best = max(best, insertion)
                move |= exceeds(deletion, best) * BY_DELETION
                best = max(best, deletion)
                insertion, deletion, opened = insertion - widening, deletion - 1, best - opening
                move |= exceeds(insertion, opened) * INSERTION_GOES_ON
                move |= exceeds(deletion, opened) * DELETION_GOES_ON
                deletion = max(deletion, opened)
                cells[column] = Cell(best, max(insertion, opened))
                moves[column], top = move, max(top, best)
            while end < limit and deletion >= alive:
                cells[end] = Cell(deletion, deletion - opening)
                moves[end] = BY_DELETION | DELETION_GOES_ON
                end, deletion = end + 1, deletion - 1
            self.moves.size += end - first
            if not limits.ends_anywhere:
                continue
            if top + (limits.end_bonus if row == size else 0) > reach.score:
                column = first
                while cells[column].best != top:
                    column += 1
                reach[0] = Reach(row, column, top + (limits.end_bonus if row == size else 0))
            while first < end and cells[first].best < alive:
                first += 1
            while first < end and cells[end - 1].best < alive:
                end -= 1
            if first == end:
                break
        if not limits.ends_anywhere:
            reach[0] = Reach(size, problem.text_length, cells[problem.text_length].best)
        return 0

    cdef int trace_back(self, const Problem* problem, Reach reach, Vector edits) except -1 nogil:
        cdef int64_t row = reach.query_length, column = reach.text_length, first = edits.size
        cdef const int64_t* rows = <int64_t*>self.rows.data
        cdef const uint8_t* moves = <uint8_t*>self.moves.data
        cdef uint8_t move, open_gap = 0
        while row or column:
            move = moves[rows[row] + column]
            if not move & open_gap:
                open_gap = (
                    DELETION_GOES_ON if move & BY_DELETION
                    else INSERTION_GOES_ON if move & BY_INSERTION else 0
                )
            if open_gap == DELETION_GOES_ON:
                column -= 1
                push(edits, edit_of(DELETION, 1, problem.text[column]))
            elif open_gap:
                row -= 1
                lengthen(edits, first, INSERTION)
            else:
                row, column = row - 1, column - 1
                add_column(problem, row, column, edits, first)
        reverse_from(edits, first)
        return 0


cdef int64_t band_for(int64_t letters) noexcept nogil:
    """How far errors may lead an alignment of so many letters astray."""
    return min(LEAST_BAND + letters // LETTERS_PER_DIAGONAL, WIDEST_BAND)


cdef inline uint32_t exceeds(int32_t score, int32_t other) noexcept nogil:
    return <uint32_t>(other - score) >> 31


cdef inline Limits within_band(int64_t shift, int64_t band) noexcept nogil:
    return Limits(min(shift, 0) - band, max(shift, 0) + band, -HOPELESS, HOPELESS, 0, False)


cdef inline bint is_match(const Problem* problem, int64_t row, int64_t column) noexcept nogil:
    return problem.query[row] == problem.text[column] and problem.text[column] != OTHER


cdef inline int lengthen(Vector edits, int64_t first, int64_t kind) except -1 nogil:
    """Add a letter to the last run, if that is of this kind and not before `first`."""
    if edits.size > first and kind_of((<int64_t*>edits.data)[edits.size - 1]) == kind:
        (<int64_t*>edits.data)[edits.size - 1] += edit_of(0, 1, 0)
        return 0
    return push(edits, edit_of(kind, 1, 0))


cdef inline int add_column(
    const Problem* problem, int64_t row, int64_t column, Vector edits, int64_t first
) except -1 nogil:
    if is_match(problem, row, column):
        return lengthen(edits, first, MATCH)
    return push(edits, edit_of(MISMATCH, 1, problem.text[column]))


cdef int add_gapless(const Problem* problem, int64_t size, Vector edits) except -1 nogil:
    cdef int64_t letter, first = edits.size
    for letter in range(size):
        add_column(problem, letter, letter, edits, first)
    return 0
