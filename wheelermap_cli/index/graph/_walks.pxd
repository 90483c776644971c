from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._layers cimport Layers
from wheelermap_cli.index.arrays._packed cimport Sorted, value_at


cdef struct Extent:
    # How a walk spells a seed: its letters, and where among them the seed starts.
    int64_t length
    int64_t offset


cdef class Walks:
    cdef Layers grammar
    cdef Sorted segment_starts
    cdef int64_t offset_bits

    cdef void tags_at(self, int64_t* positions, int64_t count) noexcept nogil
    cdef int walk(
        self, int64_t position, int64_t length, Vector out, Extent* extent
    ) except -1 nogil


cdef inline int64_t segment_length(Sorted segment_starts, int64_t segment) noexcept nogil:
    return value_at(segment_starts, segment + 1) - value_at(segment_starts, segment)
