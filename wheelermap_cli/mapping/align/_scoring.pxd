# How alignments are scored. A match scores 1. The read's length chooses the rest.

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._records cimport MATCH, MISMATCH, kind_of, next_run


cdef enum:
    LONGEST_SHORT_READ = 600
    HOPELESS = -(1 << 29)  # below any score


cdef struct Scoring:
    int mismatch
    int gap_open  # a gap of n letters costs gap_open + n
    int long_gap  # from this length on, 8 more letters cost 1: it is one event, not many errors
    int end_bonus  # for reaching an end of the read
    int drop  # an extension stops once it has lost this much
    int split  # a read is split where the letters between two hits lose this much
    int least  # of an alignment that is reported
    int margin  # an alignment that is further behind the best one does not affect its MAPQ


cdef struct Read:
    int64_t number
    const uint8_t* letters
    int64_t length
    Scoring scoring


cdef struct Tally:
    int64_t score
    int64_t matches
    int64_t edits


cdef inline Scoring scoring_for(int64_t length) noexcept nogil:
    if length <= LONGEST_SHORT_READ:
        return Scoring(
            mismatch=4, gap_open=6, long_gap=LONGEST_SHORT_READ, end_bonus=10, drop=50, split=60,
            least=min(30, length), margin=13,
        )
    return Scoring(
        mismatch=2, gap_open=2, long_gap=32, end_bonus=10, drop=60, split=200, least=50, margin=30
    )


cdef inline int64_t gap_cost(const Scoring* scoring, int64_t length) noexcept nogil:
    if length > scoring.long_gap:
        length = scoring.long_gap + (length - scoring.long_gap) // 8
    return scoring.gap_open + length if length else 0


cdef inline int64_t run_score(const Scoring* scoring, int64_t kind, int64_t length) noexcept nogil:
    if kind == MATCH:
        return length
    return -length * scoring.mismatch if kind == MISMATCH else -gap_cost(scoring, length)


cdef inline Tally tally(const Scoring* scoring, Vector edits, int64_t first) noexcept nogil:
    """Of the edits from `first` on."""
    cdef const int64_t* edit = <int64_t*>edits.data + first
    cdef const int64_t* end = <int64_t*>edits.data + edits.size
    cdef Tally total = Tally(0, 0, 0)
    cdef int64_t kind, length
    while edit < end:
        kind = kind_of(edit[0])
        length = next_run(&edit, end)
        total.score += run_score(scoring, kind, length)
        total.matches += length if kind == MATCH else 0
        total.edits += 0 if kind == MATCH else length
    return total
