"""Exact counts of a seed's tags, heaviest first, from the paper's weighted pointers.

Of each tag, exactly one pointer leaves a node, and it weighs what the tag does in the node's whole
runs. Most tags have few runs, so the pointers from a tag's first few runs are not stored: their
weights are the runs' lengths. Such a run may turn up although its tag's true pointer starts higher,
but then that pointer is heavier and came first.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._heap cimport Keyed, heap_pop, heap_push
from wheelermap_cli.index.arrays._maxima cimport MAX_LEVELS, MAX_SPANS, Span, children, maximum
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.arrays._partition cimport part_length, part_start
from wheelermap_cli.index.tags._hierarchy cimport Locus
from wheelermap_cli.index.tags._listing cimport note_run, scanning_pays
from wheelermap_cli.index.tags._pointers cimport Pointers, next_ancestor
from wheelermap_cli.index.tags._tally cimport TagCount, Tally


cdef struct Unopened:
    # A node or leaf of either tree of maxima that has yet to be opened.
    int64_t weight
    int64_t level
    int64_t index
    bint of_pointers


cdef inline Keyed queued(Unopened node) noexcept nogil:
    """Among equals the lower level goes first, or ties would open the whole tree."""
    return Keyed(
        node.level - MAX_LEVELS * node.weight,
        2 * node.index + node.of_pointers,
    )


cdef inline Unopened unqueued(Keyed item) noexcept nogil:
    cdef int64_t level = item.key & (MAX_LEVELS - 1)
    return Unopened((level - item.key) // MAX_LEVELS, level, item.value >> 1, item.value & 1)


@cython.final
cdef class Ranking:
    def __init__(self, arrays, Listing listing not None):
        self.listing, self.nodes, self.runs = listing, listing.nodes, listing.runs
        self.pointers = Pointers(arrays, "ranking", self.nodes)
        self.run_maxima = arrays.maxima("ranking/run_maxima", self.runs.count)

    cdef int weigh(
        self, Locus locus, Interval interval, int64_t top, int64_t least, Tally tally
    ) except -1 nogil:
        """Note, with exact counts, at least the `top` heaviest tags that weigh `least` or more."""
        cdef int64_t ancestor = locus.node, run, wanted
        cdef Span whole_runs = Span(0, (locus.first + 1) >> 1, (locus.last + 1) >> 1)
        cdef Unopened best
        cdef TagCount* item
        if not locus.node or (
            scanning_pays(self.nodes, locus) and least == 1
            and top >= at(self.nodes.tag_counts, locus.node)
        ):
            return self.listing.count_by_scan(locus, interval, tally)
        if locus.first & 1:
            self.note_cut_run(locus, 0, interval, tally)
        if not locus.last & 1:
            self.note_cut_run(locus, 1, interval, tally)
        wanted = min(tally.items.size + top, at(self.nodes.tag_counts, locus.node))

        tally.heap.size = 0
        self.offer_range(whole_runs, False, least, tally)
        while ancestor > 0:
            ancestor = next_ancestor(self.pointers, ancestor)
            self.offer_range(self.pointers.leaving(locus.node, ancestor), True, least, tally)
        while tally.heap.size and tally.items.size < wanted:
            best = unqueued(heap_pop(tally.heap))
            if best.level:
                self.offer(children(best.level, best.index), best.of_pointers, least, tally)
                continue
            run = at(self.pointers.runs, best.index) if best.of_pointers else best.index
            item = note_run(self.runs, run, tally)
            item.count = max(item.count, best.weight)
        return 0

    cdef int note_cut_run(
        self, Locus locus, int64_t side, Interval interval, Tally tally
    ) except -1 nogil:
        """The run that the interval cuts on its left (0) or right (1): the paper's two extras."""
        cdef int64_t run = (locus.last if side else locus.first) >> 1
        cdef TagCount* item = note_run(self.runs, run, tally)
        if item.count == 0:
            item.count = at(self.nodes.edge_weights, 2 * locus.node + side)
        item.count += (
            min(part_start(self.runs.parts, run + 1), interval.end)
            - max(part_start(self.runs.parts, run), interval.start)
        )
        return 0

    cdef int offer_range(
        self, Span leaves, bint of_pointers, int64_t least, Tally tally
    ) except -1 nogil:
        cdef Span[MAX_SPANS] spans
        cdef int count, number
        if of_pointers:
            count = self.pointers.maxima.cover(leaves.start, leaves.end, spans)
        else:
            count = self.run_maxima.cover(leaves.start, leaves.end, spans)
        for number in range(count):
            self.offer(spans[number], of_pointers, least, tally)
        return 0

    cdef int offer(self, Span span, bint of_pointers, int64_t least, Tally tally) except -1 nogil:
        cdef int64_t index, weight
        for index in range(span.start, span.end):
            if of_pointers and span.level:
                weight = maximum(self.pointers.maxima, span.level, index)
            elif of_pointers:
                weight = at(self.pointers.values, index)
            elif span.level:
                weight = maximum(self.run_maxima, span.level, index)
            else:
                weight = part_length(self.runs.parts, index)
            if weight >= least:
                heap_push(tally.heap, queued(Unopened(weight, span.level, index, of_pointers)))
        return 0
