from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks
from wheelermap_cli.index.arrays._layers cimport Layers
from wheelermap_cli.index.arrays._packed cimport Sorted, value_at


cdef struct Step:
    # A segment on one strand, laid along a read: it may start before the read, or end after it.
    int64_t handle
    int64_t start
    int64_t end


cdef class Walks:
    cdef Layers grammar
    cdef Sorted segment_starts
    cdef int64_t offset_bits

    cdef void tags_at(self, int64_t* positions, int64_t count) noexcept nogil
    cdef int add_steps(
        self, int64_t position, int64_t length, int64_t read_start, Vector steps,
        Bookmarks bookmarks,
    ) except -1 nogil


cdef inline int64_t segment_length(Sorted segment_starts, int64_t segment) noexcept nogil:
    return value_at(segment_starts, segment + 1) - value_at(segment_starts, segment)
