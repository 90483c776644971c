cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport leading_zeros, trailing_zeros
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport MAX_ROW_LENGTH, Place, Rlbwt
from wheelermap_cli.query._regions cimport Piece


@cython.final
cdef class Trail:
    cdef Rlbwt bwt
    cdef readonly Pattern pattern
    cdef uint64_t[::1] steps, jumps
    cdef int64_t[::1] later_jumps

    cdef void walk(self, const Piece* pieces, int64_t count, bint mending) noexcept nogil
    cdef void mend(self, const Piece[::1] pieces, uint64_t[::1] begun_from) noexcept nogil
    cdef void ranks(self, int64_t* letters, int64_t count) noexcept nogil
    cdef void positions(self, int64_t* letters, int64_t count) noexcept nogil


cdef inline int64_t row_in(uint64_t step) noexcept nogil:
    return step >> 32


cdef inline Place place_in(uint64_t step) noexcept nogil:
    return Place(row_in(step), step >> 1 & MAX_ROW_LENGTH)


cdef inline int64_t jump_from(Trail trail, int64_t letter) noexcept nogil:
    """The first letter at or after this one where the walk jumped."""
    cdef uint64_t later = trail.jumps[letter >> 6] >> (letter & 63)
    return letter + trailing_zeros(later) if later else trail.later_jumps[letter >> 6]


cdef inline int64_t jump_before(Trail trail, int64_t letter, int64_t start) noexcept nogil:
    """The last letter in start:letter where the walk jumped, or start - 1."""
    cdef uint64_t earlier
    letter -= 1
    while letter >= start:
        earlier = trail.jumps[letter >> 6] << (63 - (letter & 63))
        if earlier:
            return max(letter - leading_zeros(earlier), start - 1)
        letter = (letter & ~63) - 1
    return start - 1
