from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport Packed, at


cpdef enum:
    FANOUT = 16


cdef struct Span:
    # Neighbouring nodes of one level. Level 0 is the leaves, which the tree's user holds.
    int64_t level
    int64_t start
    int64_t end


cdef enum:
    MAX_LEVELS = 16
    MAX_SPANS = 2 * MAX_LEVELS


cdef class Maxima:
    cdef Packed nodes
    cdef int64_t[MAX_LEVELS] level_starts
    cdef int64_t leaves
    cdef readonly bint fits

    cdef int cover(self, int64_t start, int64_t end, Span* spans) noexcept nogil
    cdef int reaching(self, int64_t start, int64_t end, int64_t least, Vector out) except -1 nogil
    cdef int descend(self, Span span, int64_t least, Vector out) except -1 nogil


cdef inline int64_t maximum(Maxima tree, int64_t level, int64_t node) noexcept nogil:
    return at(tree.nodes, tree.level_starts[level] + node)


cdef inline Span children(int64_t level, int64_t node) noexcept nogil:
    return Span(level - 1, node * FANOUT, (node + 1) * FANOUT)
