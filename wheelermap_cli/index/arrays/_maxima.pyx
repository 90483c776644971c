"""A wide tree of maxima: finds the leaves of a range that reach a value, and skips the others.

It takes a fifteenth of an item per leaf. A range is covered by O(log n) spans of nodes.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._packed cimport Packed


cdef class Maxima:
    def __init__(self, Packed nodes not None, int64_t leaves):
        cdef int64_t level = 1, stored = 0
        self.nodes, self.leaves = nodes, leaves
        while leaves > FANOUT:
            leaves = (leaves + FANOUT - 1) // FANOUT
            self.level_starts[level] = stored
            level, stored = level + 1, stored + leaves
        self.fits = stored == nodes.count

    cdef int cover(self, int64_t start, int64_t end, Span* spans) noexcept nogil:
        """Write the spans that make up leaves start:end, from left to right; return how many."""
        cdef Span[MAX_LEVELS] right
        cdef int64_t inner_start, inner_end
        cdef int level = 0, number
        start, end = max(start, 0), min(end, self.leaves)
        while end - start >= 2 * FANOUT:
            inner_start, inner_end = (start + FANOUT - 1) // FANOUT, end // FANOUT
            spans[level] = Span(level, start, inner_start * FANOUT)
            right[level] = Span(level, inner_end * FANOUT, end)
            start, end, level = inner_start, inner_end, level + 1
        spans[level] = Span(level, start, end)
        for number in range(level):
            spans[2 * level - number] = right[number]
        return 2 * level + 1

    cdef int reaching(self, int64_t start, int64_t end, int64_t least, Vector out) except -1 nogil:
        """Fill `out` with short spans of leaves, in order, that hold all that reach `least`."""
        cdef Span[MAX_SPANS] spans
        cdef int number
        out.size = 0
        for number in range(self.cover(start, end, spans)):
            self.descend(spans[number], least, out)
        return 0

    cdef int descend(self, Span span, int64_t least, Vector out) except -1 nogil:
        cdef int64_t node
        if span.level == 0:
            (<Span*>extend(out, 1))[0] = span
            return 0
        for node in range(span.start, span.end):
            if maximum(self, span.level, node) >= least:
                self.descend(children(span.level, node), least, out)
        return 0
