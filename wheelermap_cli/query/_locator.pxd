cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.query._records cimport Seed
from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.tags._listing cimport Listing
from wheelermap_cli.index.text._slp cimport Slp
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Tally
from wheelermap_cli.query._trail cimport Trail


@cython.final
cdef class Locator:
    cdef Trail trail
    cdef Slp slp
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Listing listing
    cdef Tally tally

    cdef void runs_of(self, int64_t* ranks, int64_t count) noexcept nogil
    cdef int find_ends(self, Seed* seeds, int64_t count) except -1 nogil
    cdef int expand(self, Seed* seed, bint exact) except -1 nogil


cdef inline Locus locus_of(const Seed* seed) noexcept nogil:
    return Locus(seed.first, seed.last, seed.node)
