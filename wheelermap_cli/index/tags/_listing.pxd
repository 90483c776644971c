from libc.stdint cimport int64_t

from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.arrays._maxima cimport Maxima
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.tags._tally cimport Tally


cdef class Listing:
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Maxima earliness

    cdef int list_tags(self, Locus locus, Tally tally) except -1 nogil
    cdef int scan(self, int64_t start, int64_t end, Tally tally) except -1 nogil


cdef inline bint scanning_pays(Hierarchy nodes, Locus locus) noexcept nogil:
    """Whether the locus is small, or has so few runs per tag that reading them all is O(k)."""
    return not locus.node or (
        32 * (locus.last - locus.first) <= nodes.block * at(nodes.tag_counts, locus.node)
    )
