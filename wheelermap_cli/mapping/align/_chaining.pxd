cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Step
from wheelermap_cli.mapping._records cimport Hit
from wheelermap_cli.mapping._visits cimport Visit, Visits
from wheelermap_cli.mapping.align._scoring cimport Read


cdef struct Link:
    # What a chain keeps of a hit, and the way to it from the link before.
    int64_t hit
    int64_t start
    int64_t end
    int64_t position
    int64_t between  # letters of text
    int64_t first_switch  # after so many of them, the way may change to this link's haplotype
    int64_t last_switch
    double score  # of the chain up to here
    bint is_contested  # a strong chain has a hit among the read's letters since the link before


cdef struct Chain:
    double score  # first, for sorting
    int64_t first_link
    int64_t end_link
    int64_t start
    int64_t end
    int64_t first_hit
    int64_t last_hit


cdef struct Ending:
    # The best chain that ends with a hit.
    double score
    int64_t previous  # hit, or -1
    int64_t previous_end  # where that is cut
    Link link
    int64_t behind  # how far the hit's haplotype is followed on each side
    int64_t ahead
    int64_t place  # the first hit that puts a letter of the read where this one does
    double chain_score  # of the chain that took it, or 0
    bint is_used
    bint is_place_used


@cython.final
cdef class Chainer:
    cdef Haplotypes haplotypes
    cdef Visits visits
    cdef Vector chains, links, endings, order, leaders, steps

    cdef int chain(self, const Read* read, const Hit* hits, int64_t count) except -1 nogil
    cdef void look_to_neighbours(
        self, const Read* read, const Hit* hits, int64_t count
    ) noexcept nogil
    cdef bint look_further(self, const Read* read) except -1 nogil
    cdef int connect(self, const Read* read, const Hit* hits, int64_t count) except -1 nogil
    cdef void try_link(
        self, const Read* read, const Hit* hits, int64_t number, Step step, const Visit* visit
    ) noexcept nogil
    cdef int collect(self, const Hit* hits, int64_t count) except -1 nogil
    cdef void mark_contested(self, const Hit* hits) noexcept nogil


cdef int64_t OWN_LETTERS


cdef inline bint mostly_overlap(
    int64_t start, int64_t end, int64_t other_start, int64_t other_end
) noexcept nogil:
    """Whether two stretches of a read share most of the shorter one, and so compete."""
    cdef int64_t shared = min(end, other_end) - max(start, other_start)
    cdef int64_t own = min(end - start, other_end - other_start) - shared
    return own <= shared and own < OWN_LETTERS
