from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport Packed, Sorted, value_at


cpdef enum:
    STEPS_PER_SAMPLE = 16


cdef struct Extent:
    # How a walk spells a seed: its letters, and where among them the seed starts.
    int64_t length
    int64_t offset


cdef class Walks:
    cdef Packed steps
    cdef Sorted positions, segment_starts

    cdef int walk(
        self, int64_t position, int64_t length, Vector out, Extent* extent
    ) except -1 nogil


cdef inline int64_t segment_length(Sorted segment_starts, int64_t segment) noexcept nogil:
    return value_at(segment_starts, segment + 1) - value_at(segment_starts, segment)
