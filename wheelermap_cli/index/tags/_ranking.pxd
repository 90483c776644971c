cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.arrays._maxima cimport Maxima, Span
from wheelermap_cli.index.tags._listing cimport Interval, Listing
from wheelermap_cli.index.tags._pointers cimport Pointers
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Tally


@cython.final
cdef class Ranking:
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Listing listing
    cdef Pointers pointers
    cdef Maxima run_maxima

    cdef int weigh(
        self, Locus locus, Interval interval, int64_t top, int64_t least, Tally tally
    ) except -1 nogil
    cdef int note_cut_run(
        self, Locus locus, int64_t side, Interval interval, Tally tally
    ) except -1 nogil
    cdef int offer_range(
        self, Span leaves, bint of_pointers, int64_t least, Tally tally
    ) except -1 nogil
    cdef int offer(self, Span span, bint of_pointers, int64_t least, Tally tally) except -1 nogil
