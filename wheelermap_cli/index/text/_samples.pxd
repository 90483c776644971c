cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport Packed, Sorted
from wheelermap_cli.index.text._rlbwt cimport (
    OFFSET_BITS, ROW_BLOCK_BITS, Place, Rlbwt, place_number,
)


cpdef enum:
    MAX_SAMPLE_RATE = 255

cdef enum:
    SAMPLE_LANES = 128  # callers do best to ask for this many positions at once


@cython.final
cdef class Samples:
    cdef Rlbwt bwt
    cdef Sorted block_starts
    cdef Packed keys, positions
    cdef int64_t longest_trace

    cdef void at_places(self, Place* places, int64_t* positions, int64_t count) noexcept nogil
    cdef void at_ranks(self, int64_t* ranks, int64_t count) noexcept nogil


cdef inline int64_t sample_key(Place place) noexcept nogil:
    """The place, within its block of rows."""
    return place_number(place) & ((1 << OFFSET_BITS + ROW_BLOCK_BITS) - 1)
