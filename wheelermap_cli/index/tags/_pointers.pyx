"""Upward pointers between large nodes, grouped by target (Hon, Shah, Thankachan and Vitter)."""

from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy
from wheelermap_cli.index.arrays._maxima cimport Span
from wheelermap_cli.index.arrays._packed cimport at


cdef class Pointers:
    def __init__(self, arrays, name, Hierarchy nodes not None):
        self.nodes = nodes
        self.groups = arrays.packed(f"{name}/groups", nodes.count + 1)
        self.sources = arrays.packed(f"{name}/sources")
        self.runs = arrays.packed(f"{name}/runs", len(self.sources))
        self.values = arrays.packed(f"{name}/values", len(self.sources))
        self.maxima = arrays.maxima(f"{name}/maxima", len(self.sources))

    cdef Span leaving(self, int64_t node, int64_t ancestor) noexcept nogil:
        """The pointers from the node's subtree to the ancestor."""
        cdef int64_t end = at(self.groups, ancestor + 1)
        cdef int64_t start = self.first_from(node, at(self.groups, ancestor), end)
        return Span(0, start, self.first_from(node + at(self.nodes.sizes, node), start, end))

    cdef int64_t first_from(self, int64_t source, int64_t start, int64_t end) noexcept nogil:
        cdef int64_t middle
        while start < end:
            middle = (start + end) >> 1
            if at(self.sources, middle) < source:
                start = middle + 1
            else:
                end = middle
        return start
