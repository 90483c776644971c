"""Exact counts of a seed's tags, heaviest first, from the paper's weighted pointers.

Of each tag, exactly one pointer leaves a node, and it weighs what the tag does in the node's whole
runs. Most tags have few runs; the pointers from those runs are not stored, as their weights are
the runs' lengths. Such a run may turn up although its tag's true pointer starts higher, but then
that pointer is heavier and came first.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.tags._listing cimport scanning_pays
from wheelermap_cli.index.arrays._maxima cimport MAX_SPANS, Span, children, maximum
from wheelermap_cli.index.arrays._packed cimport at, value_at
from wheelermap_cli.index.tags._pointers cimport Pointers, next_ancestor
from wheelermap_cli.index.tags._tag_runs cimport run_length
from wheelermap_cli.index.tags._tally cimport Hit, Tally, note


cdef inline bint precedes(const Candidate* left, const Candidate* right) noexcept nogil:
    """Among equals the lower level goes first, or ties would open the whole tree."""
    return left.weight > right.weight or left.weight == right.weight and left.level < right.level


cdef inline int heap_push(Vector heap, Candidate candidate) except -1 nogil:
    cdef int64_t slot = heap.size
    cdef Candidate* items = <Candidate*>extend(heap, 1) - slot
    while slot and precedes(&candidate, &items[(slot - 1) >> 1]):
        items[slot] = items[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    items[slot] = candidate
    return 0


cdef inline Candidate heap_pop(Vector heap) noexcept nogil:
    cdef Candidate* items = <Candidate*>heap.data
    cdef Candidate best = items[0], moved = items[heap.size - 1]
    cdef int64_t slot = 0, child = 1
    heap.size -= 1
    while child < heap.size:
        child += child + 1 < heap.size and precedes(&items[child + 1], &items[child])
        if not precedes(&items[child], &moved):
            break
        items[slot] = items[child]
        slot, child = child, 2 * child + 1
    items[slot] = moved
    return best


@cython.final
cdef class Ranking:
    def __init__(self, arrays, Hierarchy nodes not None):
        self.nodes, self.runs = nodes, nodes.runs
        self.pointers = Pointers(arrays, "ranking", nodes)
        self.run_maxima = arrays.maxima("ranking/run_maxima", self.runs.count)

    cdef int weigh(
        self, Locus locus, Interval interval, int64_t top, int64_t least, Tally tally
    ) except -1 nogil:
        """Note, with exact counts, at least the `top` heaviest tags that weigh `least` or more."""
        cdef int64_t ancestor = locus.node, run, wanted
        cdef Span whole_runs = Span(0, (locus.first + 1) >> 1, (locus.last + 1) >> 1)
        cdef Candidate best
        cdef Hit* hit
        if not locus.node or (
            scanning_pays(self.nodes, locus) and least == 1
            and top >= at(self.nodes.tag_counts, locus.node)
        ):
            return self.scan(locus, interval, tally)
        if locus.first & 1:
            self.note_cut_run(locus, 0, interval, tally)
        if not locus.last & 1:
            self.note_cut_run(locus, 1, interval, tally)
        wanted = min(tally.hits.size + top, at(self.nodes.tag_counts, locus.node))

        tally.heap.size = 0
        self.offer_range(whole_runs, False, least, tally)
        while ancestor > 0:
            ancestor = next_ancestor(self.pointers, ancestor)
            self.offer_range(self.pointers.leaving(locus.node, ancestor), True, least, tally)
        while tally.heap.size and tally.hits.size < wanted:
            best = heap_pop(tally.heap)
            if best.level:
                self.offer(children(best.level, best.index), best.of_pointers, least, tally)
                continue
            run = at(self.pointers.runs, best.index) if best.of_pointers else best.index
            hit = note(tally, at(self.runs.tags, run), run)
            hit.count = max(hit.count, best.weight)
        return 0

    cdef int scan(self, Locus locus, Interval interval, Tally tally) except -1 nogil:
        cdef int64_t run, start = interval.start, end
        cdef Hit* hit
        for run in range(locus.first >> 1, (locus.last >> 1) + 1):
            end = min(value_at(self.runs.starts, run + 1), interval.end)
            hit = note(tally, at(self.runs.tags, run), run)
            hit.count += end - start
            start = end
        return 0

    cdef int note_cut_run(
        self, Locus locus, int64_t side, Interval interval, Tally tally
    ) except -1 nogil:
        """The run that the interval cuts on its left (0) or right (1): the paper's two extras."""
        cdef int64_t run = (locus.last if side else locus.first) >> 1
        cdef Hit* hit = note(tally, at(self.runs.tags, run), run)
        if hit.count == 0:
            hit.count = at(self.nodes.edge_weights, 2 * locus.node + side)
        hit.count += (
            min(value_at(self.runs.starts, run + 1), interval.end)
            - max(value_at(self.runs.starts, run), interval.start)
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
                weight = run_length(self.runs, index)
            if weight >= least:
                heap_push(tally.heap, Candidate(weight, index, span.level, of_pointers))
        return 0
