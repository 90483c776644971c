# A pointer leads from a large node up to an ancestor, and carries a value and one of its tag's
# runs. It *leaves* every node from its source up to just below its target. Pointers are sorted by
# target and then by source, so those that leave a node are one range for each of its ancestors.

from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy
from wheelermap_cli.index.arrays._maxima cimport Maxima, Span
from wheelermap_cli.index.arrays._packed cimport Packed, at


cdef class Pointers:
    cdef Hierarchy nodes
    cdef Packed groups, sources, runs, values
    cdef Maxima maxima

    cdef Span leaving(self, int64_t node, int64_t ancestor) noexcept nogil
    cdef int64_t first_from(self, int64_t source, int64_t start, int64_t end) noexcept nogil


cdef inline int64_t next_ancestor(Pointers pointers, int64_t node) noexcept nogil:
    """The parent, or -1 after the root."""
    return min(at(pointers.nodes.parents, node), node - 1)
