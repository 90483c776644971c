"""The distinct tags of a range of runs, without reading the repeats (Muthukrishnan, 2002).

A run is its tag's first in a range if the tag's previous run lies before the range. In a small
range the runs' links say so outright. For a large one, a tree knows the earliest previous run under
each of its nodes, and so leads to the blocks that hold a first run; within those, the tally tells
new tags from old. The tree takes under two bits per run.
"""

from libc.stdint cimport int64_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport extend
from wheelermap_cli.index.arrays._partition cimport part_length, part_start
from wheelermap_cli.index.tags._tag_runs cimport REPEAT_REACH, repeat_distance, repeats_since
from wheelermap_cli.index.tags._tally cimport TagCount, clear, items_of, note


cdef enum:
    GROUP = 128  # runs whose tags are looked up in lockstep


cdef class Listing:
    def __init__(self, arrays, Hierarchy nodes not None):
        self.nodes, self.runs = nodes, nodes.runs
        self.earliness = arrays.maxima("listing/maxima", self.runs.count)

    cdef int64_t count_tags(self, Locus locus, Tally tally) except -1 nogil:
        cdef int64_t runs = (locus.last >> 1) - (locus.first >> 1) + 1
        if locus.node:
            return at(self.nodes.tag_counts, locus.node)
        if runs <= 2:  # neighbouring runs differ
            return runs
        clear(tally)
        self.list_tags(locus, tally)
        return tally.items.size

    cdef int list_tags(self, Locus locus, Tally tally) except -1 nogil:
        """Note the tags of the runs that the locus touches, in order of first appearance."""
        cdef Span whole = Span(0, locus.first >> 1, (locus.last >> 1) + 1)
        cdef int64_t run
        if links_suffice(self.runs, whole):
            for run in range(whole.start, whole.end):
                if run < whole.start + 2 or not repeats_since(self.runs, run, whole.start):
                    (<TagCount*>extend(tally.items, 1))[0] = TagCount(UNKNOWN_TAG, 0, run)
            return 0
        if scanning_pays(self.nodes, locus):
            return self.note_spans(&whole, 1, whole.start, tally)
        self.earliness.reaching(whole.start, whole.end, self.runs.count - whole.start, tally.spans)
        return self.note_spans(<Span*>tally.spans.data, tally.spans.size, whole.start, tally)

    cdef int note_spans(
        self, const Span* spans, int64_t count, int64_t start, Tally tally
    ) except -1 nogil:
        cdef int64_t[GROUP] runs
        cdef int64_t number, run, waiting = 0
        for number in range(count):
            for run in range(spans[number].start, min(spans[number].end, self.runs.count)):
                runs[waiting] = run
                waiting += not repeats_since(self.runs, run, start)
                if waiting == GROUP:
                    self.note_runs(runs, waiting, tally)
                    waiting = 0
        return self.note_runs(runs, waiting, tally)

    cdef int note_runs(self, const int64_t* runs, int64_t count, Tally tally) except -1 nogil:
        cdef int64_t[GROUP] tags
        cdef int64_t number
        memcpy(tags, runs, count * sizeof(int64_t))
        self.runs.tags(tags, count)
        for number in range(count):
            note(tally, tags[number], runs[number])
        return 0

    cdef int count_by_scan(self, Locus locus, Interval interval, Tally tally) except -1 nogil:
        """Note every tag with its count, by adding up the runs."""
        cdef Span whole = Span(0, locus.first >> 1, (locus.last >> 1) + 1)
        cdef int64_t[REPEAT_REACH + 1] found  # per run, its item or its tag
        cdef int64_t run, number, distance, start = interval.start, end = interval.end
        cdef bint by_links = links_suffice(self.runs, whole)
        cdef TagCount* item
        if whole.end - whole.start > 1:
            end = part_start(self.runs.parts, whole.start + 1)
        for run in range(whole.start, whole.end):
            number = (run - whole.start) % (REPEAT_REACH + 1)
            if by_links:
                distance = repeat_distance(self.runs, run) if number > 1 else 0
                found[number] = found[number - distance] if 0 < distance <= number else -1
                if found[number] < 0:
                    found[number] = tally.items.size
                    (<TagCount*>extend(tally.items, 1))[0] = TagCount(UNKNOWN_TAG, 0, run)
                item = items_of(tally) + found[number]
            else:
                if number == 0:
                    tags_from(self.runs, run, min(whole.end - run, REPEAT_REACH + 1), found)
                item = note(tally, found[number], run)
            if run > whole.start:
                start, end = end, min(end + part_length(self.runs.parts, run), interval.end)
            item.count += end - start
        return 0


cdef inline bint links_suffice(TagRuns runs, Span span) noexcept nogil:
    return not runs.stores_tags and span.end - span.start <= REPEAT_REACH + 1


cdef inline void tags_from(TagRuns runs, int64_t run, int64_t count, int64_t* tags) noexcept nogil:
    cdef int64_t number
    for number in range(count):
        tags[number] = run + number
    runs.tags(tags, count)
