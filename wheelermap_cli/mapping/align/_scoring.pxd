# How alignments are scored. A match scores 1, and `tuning.Scores` explains the rest.

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._records cimport MATCH, MISMATCH, kind_of, next_run


cdef enum:
    HOPELESS = -(1 << 29)  # below any score


cdef struct Scoring:
    int mismatch
    int gap_open
    int long_gap
    int long_gap_letters
    int end_bonus
    int drop
    int split
    int least
    int margin


cdef struct Read:
    int64_t number
    const uint8_t* letters
    int64_t length
    bint is_long
    Scoring scoring


cdef struct Totals:
    int64_t score
    int64_t matches
    int64_t edits


cdef Scoring scoring_for(int64_t length) noexcept nogil
cdef Read coded_read(
    int64_t number, const uint8_t* letters, int64_t length, uint8_t* codes
) noexcept nogil


cdef inline int64_t gap_cost(const Scoring* scoring, int64_t length) noexcept nogil:
    if length > scoring.long_gap:
        length = scoring.long_gap + (length - scoring.long_gap) // scoring.long_gap_letters
    return scoring.gap_open + length if length else 0


cdef inline int64_t run_score(const Scoring* scoring, int64_t kind, int64_t length) noexcept nogil:
    if kind == MATCH:
        return length
    return -length * scoring.mismatch if kind == MISMATCH else -gap_cost(scoring, length)


cdef inline Totals totals_of(const Scoring* scoring, Vector edits, int64_t first) noexcept nogil:
    """Of the edits from `first` on."""
    cdef const int64_t* edit = <int64_t*>edits.data + first
    cdef const int64_t* end = <int64_t*>edits.data + edits.size
    cdef Totals total = Totals(0, 0, 0)
    cdef int64_t kind, length
    while edit < end:
        kind = kind_of(edit[0])
        length = next_run(&edit, end)
        total.score += run_score(scoring, kind, length)
        total.matches += length if kind == MATCH else 0
        total.edits += 0 if kind == MATCH else length
    return total


cdef inline double deepest_loss(
    const Scoring* scoring, Vector edits, int64_t first, double allowance
) noexcept nogil:
    """The most points that any stretch of the edits from `first` on loses.

    Its longest gap is free, and it has an `allowance` for each letter, but those of a long gap.
    """
    cdef const int64_t* edit = <int64_t*>edits.data + first
    cdef const int64_t* end = <int64_t*>edits.data + edits.size
    cdef int64_t kind, length
    cdef double loss = 0, gap = 0, deepest = 0
    while edit < end:
        kind = kind_of(edit[0])
        length = next_run(&edit, end)
        loss -= run_score(scoring, kind, length)
        if kind == MATCH or kind == MISMATCH:
            loss -= allowance * length
        else:
            gap = max(gap, gap_cost(scoring, length))
            loss -= allowance * min(length, scoring.long_gap)
        if loss <= 0:
            loss = gap = 0
        deepest = max(deepest, loss - gap)
    return deepest
