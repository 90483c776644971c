cimport cython
from libc.stdint cimport int32_t, int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.arrays._maxima cimport Maxima, Span
from wheelermap_cli.index.tags._pointers cimport Pointers
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Tally


cdef struct Interval:
    # Ranks of the tag array, half-open.
    int64_t start
    int64_t end


cdef struct Candidate:
    # A node or leaf of either tree of maxima that has yet to be opened.
    int64_t weight
    int64_t index
    int32_t level
    int32_t of_pointers


@cython.final
cdef class Ranking:
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Pointers pointers
    cdef Maxima run_maxima

    cdef int weigh(
        self, Locus locus, Interval interval, int64_t top, int64_t least, Tally tally
    ) except -1 nogil
    cdef int scan(self, Locus locus, Interval interval, Tally tally) except -1 nogil
    cdef int note_cut_run(
        self, Locus locus, int64_t side, Interval interval, Tally tally
    ) except -1 nogil
    cdef int offer_range(
        self, Span leaves, bint of_pointers, int64_t least, Tally tally
    ) except -1 nogil
    cdef int offer(self, Span span, bint of_pointers, int64_t least, Tally tally) except -1 nogil
