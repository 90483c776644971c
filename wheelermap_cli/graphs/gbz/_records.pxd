cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._vector cimport Vector


cdef enum:
    END = 0xFFFFFFFEU  # in place of a step: the walk is over


cdef struct Run:
    uint32_t end  # the rank after its last visit
    uint32_t edge
    uint32_t target  # the step that its visits go on to
    uint32_t shift  # added to a visit's rank, modulo 2^32, it gives the rank there


cdef struct Runs:
    const Run* first
    int64_t count


@cython.final
cdef class Records:
    cdef const uint8_t[::1] data
    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] segment_of
    cdef int64_t first_handle, first_record, step_count, most_edges, long_record
    cdef Vector edges, latest, kept, kept_records, kept_starts
    cdef readonly object visits
    cdef readonly int64_t walk_count, split_crossing

    cdef int decode(self, int64_t record, Vector runs) except -1 nogil
    cdef int64_t read_edges(self, const uint8_t** at, const uint8_t* end) except -1 nogil
    cdef int64_t check(self, int64_t record, uint32_t[::1] arrivals) except -1 nogil
    cdef int runs_of(self, int64_t record, Runs* runs) except -1 nogil
    cdef bint enters_segment(self, uint32_t step) noexcept nogil
