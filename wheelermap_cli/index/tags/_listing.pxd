from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._maxima cimport Maxima, Span
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport TagCount, Tally, note


cdef enum:
    UNKNOWN_TAG = -1  # an item that is known to differ from the others, before its tag is looked up


cdef struct Interval:
    # Ranks of the tag array, half-open.
    int64_t start
    int64_t end


cdef class Listing:
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Maxima earliness

    cdef int64_t count_tags(self, Locus locus, Tally tally) except -1 nogil
    cdef int list_tags(self, Locus locus, Tally tally) except -1 nogil
    cdef int count_by_scan(self, Locus locus, Interval interval, Tally tally) except -1 nogil
    cdef int note_spans(
        self, const Span* spans, int64_t count, int64_t start, Tally tally
    ) except -1 nogil
    cdef int note_runs(self, const int64_t* runs, int64_t count, Tally tally) except -1 nogil


cdef inline bint scanning_pays(Hierarchy nodes, Locus locus) noexcept nogil:
    """Whether the locus is small, or has so few runs per tag that reading them all is O(k)."""
    return not locus.node or (
        32 * (locus.last - locus.first) <= nodes.block * at(nodes.tag_counts, locus.node)
    )


cdef inline TagCount* note_run(TagRuns runs, int64_t run, Tally tally) except NULL nogil:
    """The item of the run's tag."""
    cdef int64_t tag = min(run, runs.count - 1)
    runs.tags(&tag, 1)
    return note(tally, tag, min(run, runs.count - 1))
