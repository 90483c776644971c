cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memmove

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping.align._scoring cimport Scoring
from wheelermap_cli.mapping.align.band._plain cimport Band, Form


cdef struct Problem:
    const uint8_t* query
    int64_t query_length
    const uint8_t* text
    int64_t text_length
    const Scoring* scoring


cdef struct Reach:
    # An alignment of the first letters of query and text.
    int64_t query_length
    int64_t text_length
    int64_t score


@cython.final
cdef class Aligner:
    cdef Form plain, fastest
    cdef Vector cells, letters
    cdef Band band
    cdef bint is_turned  # its rows are the text's

    cdef int bridge(
        self, const Problem* problem, int64_t band, Vector edits, Reach* reach
    ) except -1 nogil
    cdef int extend(
        self, const Problem* problem, int64_t end_bonus, int64_t floor, Vector edits, Reach* reach
    ) except -1 nogil
    cdef Reach best_prefixes(self, const Problem* problem) noexcept nogil
    cdef int fill(self, const Problem* problem, int64_t below, int64_t above) except -1 nogil
    cdef int64_t gap_into(self, int64_t row, int64_t lane) noexcept nogil
    cdef int trace_back(
        self, const Problem* problem, Reach reach, bint ends_gapless, Vector edits
    ) except -1 nogil


cdef int64_t band_for(int64_t letters) noexcept nogil


cdef inline int64_t fair_score(Reach reach) noexcept nogil:
    """Twice the score, if a deleted letter cost as much as an inserted one, which loses a match.

    It compares alignments of the same letters to texts of different lengths.
    """
    return 2 * reach.score - (reach.text_length - reach.query_length)


cdef inline void reverse_from(Vector edits, int64_t first) noexcept nogil:
    cdef int64_t* items = <int64_t*>edits.data
    cdef int64_t last = edits.size - 1
    while first < last:
        items[first], items[last] = items[last], items[first]
        first, last = first + 1, last - 1


cdef inline void keep_either(
    Vector edits, int64_t first, int64_t second, bint later
) noexcept nogil:
    """Of the last two alignments, whose edits start at `first` and `second`, drop one."""
    cdef int64_t* items = <int64_t*>edits.data
    if later:
        memmove(items + first, items + second, (edits.size - second) * sizeof(int64_t))
    edits.size = first + edits.size - second if later else second
