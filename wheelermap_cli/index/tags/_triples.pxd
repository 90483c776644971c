from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Locus
from wheelermap_cli.index.arrays._packed cimport Packed
from wheelermap_cli.index.tags._listing cimport Listing
from wheelermap_cli.index.tags._pointers cimport Pointers
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Tally


cdef class Triples:
    cdef TagRuns runs
    cdef Listing listing
    cdef readonly Packed lengths
    cdef Pointers pointers

    cdef int list_tags(self, Locus locus, int64_t length, Tally tally) except -1 nogil
