from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks
from wheelermap_cli.index.graph._walks cimport Step


cpdef enum:
    SHARD_SHIFT = 48  # positions and handles carry their shard's number above this bit

cdef enum:
    FORESEEN = 32  # positions at a time
    KNOWN_WALKS = 16


cdef struct Range:
    int64_t start
    int64_t end


cdef struct Shard:
    PyObject* slp
    PyObject* walks
    PyObject* names
    int64_t strand_length


cdef class Haplotypes:
    cdef object memory
    cdef const Shard* shards
    cdef const int64_t[::1] walk_starts
    cdef Bookmarks in_letters, in_steps
    cdef Range[KNOWN_WALKS] known_walks  # by a hash of a position that each holds

    cdef Haplotypes for_one_thread(self)
    cdef Range walk_around(self, int64_t position) noexcept nogil
    cdef int64_t mirror(self, int64_t position) noexcept nogil
    cdef bint is_reverse(self, int64_t position) noexcept nogil
    cdef void letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil
    cdef int add_steps(self, Range text, int64_t read_start, Vector steps) except -1 nogil
    cdef void foresee_letters(self, const int64_t* positions, int64_t count) noexcept nogil
    cdef void foresee_steps(self, const int64_t* positions, int64_t count) noexcept nogil
    cdef int write_step(self, int64_t handle, Vector out) except -1 nogil


cdef inline int64_t within_shard(int64_t number) noexcept nogil:
    return number & ((1LL << SHARD_SHIFT) - 1)


cdef inline Range clipped(int64_t start, int64_t end, Range bounds) noexcept nogil:
    return Range(max(start, bounds.start), min(end, bounds.end))


cdef inline void leave_open_step(Vector steps, int64_t first, int64_t reached) noexcept nogil:
    """A piece of a walk that ends within a segment leaves that step to the next piece."""
    if steps.size > first:
        steps.size -= (<Step*>steps.data)[steps.size - 1].end > reached


cdef inline int64_t last_at_most(const int64_t* values, int64_t size, int64_t value) noexcept nogil:
    """The last index of rising values whose item is at most `value`, or 0."""
    cdef int64_t low = 0, half
    while size > 1:
        half = size >> 1
        low += half & -<int64_t>(values[low + half] <= value)
        size -= half
    return low
