"""The Triple array for one f: the tags that label at least f occurrences, without counting them.

Each end of a run has the length of its longest prefix that occurs f times with its tag. Of each
tag, one pointer leaves a node, and it carries that length. Space: about two words per run.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Locus
from wheelermap_cli.index.tags._listing cimport Listing, note_run
from wheelermap_cli.index.arrays._maxima cimport Span
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._pointers cimport Pointers, next_ancestor
from wheelermap_cli.index.tags._tally cimport TagCount, Tally, items_of


cdef class Triples:
    def __init__(self, arrays, frequency, Listing listing not None):
        self.listing, self.runs = listing, listing.runs
        self.lengths = arrays.packed(f"triples_{frequency}/lengths", 2 * self.runs.count)
        self.pointers = Pointers(arrays, f"triples_{frequency}", listing.nodes)

    cdef int list_tags(self, Locus locus, int64_t length, Tally tally) except -1 nogil:
        cdef int64_t number, pointer, kept = 0, ancestor = locus.node
        cdef Span span
        cdef TagCount* items
        if not locus.node:  # any end that starts with the seed speaks for its tag
            self.listing.list_tags(locus, tally)
            items = items_of(tally)
            for number in range(tally.items.size):
                items[kept] = items[number]
                kept += at(self.lengths, max(2 * items[number].run, locus.first)) >= length
            tally.items.size = kept
        while ancestor > 0:
            ancestor = next_ancestor(self.pointers, ancestor)
            span = self.pointers.leaving(locus.node, ancestor)
            self.pointers.maxima.reaching(span.start, span.end, length, tally.spans)
            for number in range(tally.spans.size):
                span = (<Span*>tally.spans.data)[number]
                for pointer in range(span.start, span.end):
                    if at(self.pointers.values, pointer) >= length:
                        note_run(self.runs, at(self.pointers.runs, pointer), tally)
        return 0
