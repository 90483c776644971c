cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport Packed
from wheelermap_cli.index.tags._tag_runs cimport TagRuns


cdef struct Locus:
    # The ends of tag runs that a seed's interval holds, from `first` to `last`.
    int64_t first
    int64_t last
    int64_t node  # the large node with just these ends, or 0


@cython.final
cdef class Hierarchy:
    cdef TagRuns runs
    cdef Packed firsts, lasts, depths, parents, jumps, ancestors_with_more_tags, sizes, tag_counts
    cdef Packed edge_weights, of_block
    cdef readonly int64_t block, count

    cdef Locus widen(self, Locus known, int64_t length, bint exact) noexcept nogil
    cdef int64_t highest(self, int64_t node, int64_t length) noexcept nogil
    cdef int64_t with_all_tags(self, int64_t node, int64_t length) noexcept nogil
    cdef bint within(self, int64_t ancestor, int64_t node, int64_t length) noexcept nogil
