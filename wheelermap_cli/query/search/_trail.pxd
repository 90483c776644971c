cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport leading_zeros, trailing_zeros
from wheelermap_cli.index.text._kmer_table cimport KmerTable
from wheelermap_cli.index.text._neighbours cimport Suffix
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport Rlbwt
from wheelermap_cli.index.text._samples cimport Samples
from wheelermap_cli.query.search._regions cimport Piece


cdef struct Trace:
    # A piece of the pattern that is followed from `letter` leftwards to `stop`.
    int64_t letter
    int64_t stop
    int64_t row
    int64_t offset


@cython.final
cdef class Trail:
    cdef Rlbwt bwt
    cdef Samples samples
    cdef KmerTable table
    cdef int64_t min_length
    cdef readonly Pattern pattern
    cdef uint64_t[::1] steps, jumps
    cdef int64_t[::1] later_jumps

    cdef void start_traces(
        self, const Piece[::1] pieces, KmerTable table, bint skips, Trace* traces
    ) noexcept nogil
    cdef void trace(self, const Trace* traces, int64_t count, bint again) noexcept nogil
    cdef void repair_seams(self, const Piece[::1] pieces) noexcept nogil
    cdef void retrace(self, const Piece* pieces, int64_t count) noexcept nogil
    cdef void ranks(self, int64_t* letters, int64_t count) noexcept nogil
    cdef void positions(self, int64_t* letters, int64_t count) noexcept nogil
    cdef Suffix suffix_at(self, int64_t letter) noexcept nogil


cdef inline int64_t jump_from(Trail trail, int64_t letter) noexcept nogil:
    """The first letter at or after this one where the trace jumped."""
    cdef uint64_t later = trail.jumps[letter >> 6] >> (letter & 63)
    return letter + trailing_zeros(later) if later else trail.later_jumps[letter >> 6]


cdef inline int64_t jump_before(Trail trail, int64_t letter, int64_t start) noexcept nogil:
    """The last letter in start:letter where the trace jumped, or start - 1."""
    cdef uint64_t earlier
    letter -= 1
    while letter >= start:
        earlier = trail.jumps[letter >> 6] << (63 - (letter & 63))
        if earlier:
            return max(letter - leading_zeros(earlier), start - 1)
        letter = (letter & ~63) - 1
    return start - 1
