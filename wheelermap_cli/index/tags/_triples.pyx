"""The Triple array for one f: the tags that label at least f occurrences, without counting them.

Each end of a run has the length of its longest prefix that occurs f times with its tag. Of each
tag, one pointer leaves a node, and it carries that length. Space: about two words per run.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.arrays._maxima cimport Span
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._pointers cimport Pointers, next_ancestor
from wheelermap_cli.index.tags._tally cimport Tally, note


cdef class Triples:
    def __init__(self, arrays, frequency, Hierarchy nodes not None):
        self.runs = nodes.runs
        self.lengths = arrays.packed(f"triples_{frequency}/lengths", 2 * self.runs.count)
        self.pointers = Pointers(arrays, f"triples_{frequency}", nodes)

    cdef int list_tags(self, Locus locus, int64_t length, Tally tally) except -1 nogil:
        cdef int64_t end, number, pointer, run, ancestor = locus.node
        cdef Span span
        if not locus.node:
            for end in range(locus.first, locus.last + 1):
                if at(self.lengths, end) >= length:
                    note(tally, at(self.runs.tags, end >> 1), end >> 1)
        while ancestor > 0:
            ancestor = next_ancestor(self.pointers, ancestor)
            span = self.pointers.leaving(locus.node, ancestor)
            self.pointers.maxima.reaching(span.start, span.end, length, tally.spans)
            for number in range(tally.spans.size):
                span = (<Span*>tally.spans.data)[number]
                for pointer in range(span.start, span.end):
                    if at(self.pointers.values, pointer) >= length:
                        run = at(self.pointers.runs, pointer)
                        note(tally, at(self.runs.tags, run), run)
        return 0
