"""Gap-affine alignment of the few letters between two hits, or beyond the outermost one.

Most need no gap, which counting mismatches proves. The others get Gotoh's dynamic program, on
a band of diagonals; `band/` fills it. N matches nothing, not even N.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memcpy, memset

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push, reserve
from wheelermap_cli.mapping._records cimport DELETION, INSERTION, MATCH, MISMATCH, edit_of
from wheelermap_cli.mapping.align._scoring cimport (
    HOPELESS, Scoring, gap_cost, scoring_for, totals_of,
)
from wheelermap_cli.mapping.align.band._cells cimport fill_with, score_at
from wheelermap_cli.mapping.align.band._plain cimport BLOCK, UNMATCHED, Band, Form

import numpy as np

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.align.band import forms

cdef int64_t FIRST_BAND = tuning.FIRST_BAND
cdef int64_t LEAST_BAND = tuning.LEAST_BAND
cdef int64_t WIDEST_BAND = tuning.WIDEST_BAND
cdef int64_t LETTERS_PER_DIAGONAL = tuning.LETTERS_PER_DIAGONAL


cdef enum:
    NARROW_RANGE = 32_000  # points either way from 0 that a cell of 16 bits can hold


@cython.final
cdef class Aligner:
    def __init__(self, Form form=None):
        """Tests name a `form` to use in place of the fastest."""
        self.plain, self.fastest = forms.PLAIN, form or forms.FASTEST
        self.cells, self.letters = Vector(np.uint8), Vector(np.uint8)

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
        """Align all of both, with `band` diagonals or more beside those between the corners.

        If their lengths differ by a long gap, no gap of that kind costs more than the shortest
        long one. Otherwise chance matches would pay for breaking it up.
        """
        cdef const Scoring* scoring = problem.scoring
        cdef int64_t size = min(problem.query_length, problem.text_length), first = edits.size
        cdef int64_t shift = llabs(problem.text_length - problem.query_length), letter, loss = 0
        reach[0] = Reach(problem.query_length, problem.text_length, 0)
        if shift == 0:
            for letter in range(size):
                loss += 0 if is_match(problem, letter, letter) else 1 + scoring.mismatch
            if loss <= 2 * (scoring.gap_open + 1) + 1:  # what two gaps would lose
                reach.score = size - loss
                return add_gapless(problem, size, edits)
        elif size == 0:
            reach.score = -gap_cost(scoring, shift)
            return add_gap(problem, problem.text_length > 0, 0, 1, shift, edits)
        self.is_turned = problem.query_length > problem.text_length  # so a long gap runs across
        self.band.drop = self.band.long_gap_cost = 0
        if shift > scoring.long_gap:
            self.band.long_gap_cost = scoring.gap_open + scoring.long_gap
            self.fill(problem, band, shift + band)
            self.trace_back(problem, reach[0], False, edits)
            reach.score = totals_of(scoring, edits, first).score
            return 0
        self.fill(problem, min(band, FIRST_BAND), shift + min(band, FIRST_BAND))
        # To stray by one more diagonal takes an insertion and a deletion, and loses three points.
        loss = size - shift - score_at(&self.band, size, self.band.first_lane + shift)
        band = min(band, (loss - 2 * scoring.gap_open - 1) // 3)
        if band > self.band.first_lane:
            self.fill(problem, band, shift + band)
        reach.score = score_at(&self.band, size, self.band.first_lane + shift)
        return self.trace_back(problem, reach[0], False, edits)

    cdef int extend(
        self, const Problem* problem, int64_t end_bonus, int64_t floor, Vector edits, Reach* reach
    ) except -1 nogil:
        """Align the best prefixes. If even they score less than `floor`, any may be given.

        A few letters behind a deletion easily match by chance, so it must win fairly too.
        """
        cdef int64_t size = problem.query_length, letter, score = 0, longest, bearable
        cdef Reach gapless
        reach[0] = Reach(0, 0, 0 if size else end_bonus)
        for letter in range(min(size, problem.text_length)):
            score += 1 if is_match(problem, letter, letter) else -problem.scoring.mismatch
            score += end_bonus if letter == size - 1 else 0
            if score > reach.score:
                reach[0] = Reach(letter + 1, letter + 1, score)
            elif score < reach.score - problem.scoring.drop:
                break
        # The longest gap that could win. An insertion loses a match too for each of its letters.
        longest = size + end_bonus - problem.scoring.gap_open - max(reach.score + 1, floor)
        if longest < 1:
            return add_gapless(problem, reach.query_length, edits)
        gapless, self.is_turned = reach[0], False
        self.band.drop, self.band.long_gap_cost = problem.scoring.drop, 0
        self.band.floor, self.band.end_bonus = max(floor, gapless.score), end_bonus
        bearable = problem.scoring.drop - problem.scoring.gap_open
        self.fill(
            problem, min(longest // 2, bearable, size), min(longest, bearable, problem.text_length)
        )
        reach[0] = self.best_prefixes(problem)
        if min(2 * reach.score, fair_score(reach[0])) <= 2 * gapless.score:
            reach[0] = gapless
            return add_gapless(problem, reach.query_length, edits)
        return self.trace_back(problem, reach[0], True, edits)

    cdef Reach best_prefixes(self, const Problem* problem) noexcept nogil:
        """The bonus goes only to an end without a gap, since a last insertion is a clip."""
        cdef const Band* band = &self.band
        cdef int64_t size = problem.query_length, lane = 0, column, score
        cdef Reach best
        while score_at(band, band.best_row, lane) != band.best:
            lane += 1
        best = Reach(band.best_row, band.best_row + lane - band.first_lane, band.best)
        if band.filled < size or not band.end_bonus:
            return best
        for column in range(
            max(size - band.first_lane, 1),
            min(size - band.first_lane + band.width, problem.text_length + 1),
        ):
            score = score_at(band, size - 1, column - size + band.first_lane) + band.end_bonus
            score += 1 if is_match(problem, size - 1, column - 1) else -band.mismatch
            if score > best.score:
                best = Reach(size, column, score)
        return best

    cdef int fill(self, const Problem* problem, int64_t below, int64_t above) except -1 nogil:
        """At least so many diagonals on each side of the first one."""
        cdef Band* band = &self.band
        cdef bint turned = self.is_turned
        cdef int64_t rows = problem.text_length if turned else problem.query_length
        cdef int64_t columns = problem.query_length if turned else problem.text_length
        cdef int64_t width = (below + above + BLOCK) // BLOCK * BLOCK
        cdef uint8_t* across = <uint8_t*>reserve(self.letters, rows + width)
        below += (width - 1 - below - above) // 2
        memset(across, UNMATCHED, rows + width)
        memcpy(
            across + below + 1, problem.query if turned else problem.text,
            min(columns, rows + width - below - 1),
        )
        band.down, band.across = problem.text if turned else problem.query, across
        band.last_row, band.width, band.first_lane = rows, width, below
        band.mismatch, band.gap_open = problem.scoring.mismatch, problem.scoring.gap_open
        if (band.mismatch + 1) * rows + width < NARROW_RANGE:
            return fill_with(self.fastest, band, self.cells)
        return fill_with(self.plain, band, self.cells)

    cdef inline int64_t gap_into(self, int64_t row, int64_t lane) noexcept nogil:
        """The length of the shortest gap that gives a cell its score; negative for one down."""
        cdef const Band* band = &self.band
        cdef int64_t score = score_at(band, row, lane), length = 0, cost
        while True:
            length += 1
            cost = band.gap_open + length
            if length <= row and lane + length < band.width:
                if score_at(band, row - length, lane + length) - cost == score:
                    return -length
            if band.long_gap_cost:
                cost = min(cost, band.long_gap_cost)
            if length <= lane and score_at(band, row, lane - length) - cost == score:
                return length

    cdef int trace_back(
        self, const Problem* problem, Reach reach, bint ends_gapless, Vector edits
    ) except -1 nogil:
        """The scores alone show the way. A gap comes as late as it can, so it lies leftmost."""
        cdef const Band* band = &self.band
        cdef int64_t query = reach.query_length, text = reach.text_length, first = edits.size
        cdef int64_t row = text if self.is_turned else query, matches = 0, gap
        cdef int64_t lane = band.first_lane + query + text - 2 * row
        cdef bint is_equal, is_deletion
        while query or text:
            if query and text:
                is_equal = is_match(problem, query - 1, text - 1)
                if ends_gapless or score_at(band, row, lane) - score_at(band, row - 1, lane) == (
                    1 if is_equal else -band.mismatch
                ):
                    query, text, row, ends_gapless = query - 1, text - 1, row - 1, False
                    matches += is_equal
                    if not is_equal:
                        add_matches(&matches, edits)
                        push(edits, edit_of(MISMATCH, 1, problem.text[text]))
                    continue
            add_matches(&matches, edits)
            gap = self.gap_into(row, lane)
            row, lane, is_deletion = row + min(gap, 0), lane - gap, (gap > 0) != self.is_turned
            add_gap(problem, is_deletion, text - 1, -1, llabs(gap), edits)
            query -= 0 if is_deletion else llabs(gap)
            text -= llabs(gap) if is_deletion else 0
        add_matches(&matches, edits)
        reverse_from(edits, first)
        return 0


cdef int64_t band_for(int64_t letters) noexcept nogil:
    """How far errors may lead an alignment of so many letters astray."""
    return min(LEAST_BAND + letters // LETTERS_PER_DIAGONAL, WIDEST_BAND)


cdef inline bint is_match(const Problem* problem, int64_t row, int64_t column) noexcept nogil:
    return problem.query[row] == problem.text[column] and problem.text[column] != OTHER


cdef inline int add_matches(int64_t* count, Vector edits) except -1 nogil:
    """End a run of matches, if there is one."""
    if count[0]:
        push(edits, edit_of(MATCH, count[0], 0))
    count[0] = 0
    return 0


cdef inline int add_gap(
    const Problem* problem, bint is_deletion, int64_t column, int64_t way, int64_t length,
    Vector edits,
) except -1 nogil:
    """A deletion quotes the text from `column` on, forwards if `way` is 1 and backwards if -1."""
    cdef int64_t letter
    if not is_deletion:
        return push(edits, edit_of(INSERTION, length, 0))
    for letter in range(length):
        push(edits, edit_of(DELETION, 1, problem.text[column + way * letter]))
    return 0


cdef int add_gapless(const Problem* problem, int64_t size, Vector edits) except -1 nogil:
    cdef int64_t letter, matches = 0
    for letter in range(size):
        if is_match(problem, letter, letter):
            matches += 1
        else:
            add_matches(&matches, edits)
            push(edits, edit_of(MISMATCH, 1, problem.text[letter]))
    return add_matches(&matches, edits)
