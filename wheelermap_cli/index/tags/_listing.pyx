"""Muthukrishnan's listing: the distinct tags of a range of runs, without reading the repeats.

A run is its tag's first in a range if the tag's previous run lies before the range. The tree knows
the earliest previous run under each of its nodes, and so leads to the blocks that hold a first run;
within those, the tally tells new tags from old. Space: under two bits per run.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.arrays._maxima cimport Span
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._tally cimport Tally, note


cdef class Listing:
    def __init__(self, arrays, Hierarchy nodes not None):
        self.nodes, self.runs = nodes, nodes.runs
        self.earliness = arrays.maxima("listing/maxima", self.runs.count)

    cdef int list_tags(self, Locus locus, Tally tally) except -1 nogil:
        """Note the tags of the runs that the locus touches, in order of first appearance."""
        cdef int64_t start = locus.first >> 1, end = (locus.last >> 1) + 1, number
        cdef Span* spans
        if scanning_pays(self.nodes, locus):
            return self.scan(start, end, tally)
        self.earliness.reaching(start, end, self.runs.count - start, tally.spans)
        spans = <Span*>tally.spans.data
        for number in range(tally.spans.size):
            self.scan(spans[number].start, spans[number].end, tally)
        return 0

    cdef int scan(self, int64_t start, int64_t end, Tally tally) except -1 nogil:
        cdef int64_t run
        for run in range(start, end):
            note(tally, at(self.runs.tags, run), run)
        return 0
