from libc.stdint cimport int32_t, int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._records cimport Alignment, Hit, SeedEvidence
from wheelermap_cli.mapping.align._chaining cimport Chain, Link
from wheelermap_cli.mapping.align._scoring cimport Read


cdef struct Evidence:
    # What is known of a place besides its alignment. `Hit` explains the first three.
    double rarity
    double copies
    int64_t graph_mapq
    double chain_score
    int64_t seeded_letters  # of a long read's alignment, by hits in any place; otherwise 0
    bint is_rescued
    bint pairs_with_copies  # it has unlisted copies, and so has a partner of it


cdef enum Limit:  # what keeps a MAPQ from being higher; `LIMIT_NAMES` has the same order
    NOTHING
    RIVALS
    UNLISTED_COPIES
    LOW_SCORE
    REPEAT_SEEDS
    NEAR_COPIES
    STRAY_SEEDS
    PAIRED_COPIES
    GRAPH_MAPQ


cdef struct Verdict:
    int64_t mapq
    Limit limit
    int64_t ties


cdef struct Candidate:
    Alignment alignment
    int64_t merit
    Evidence evidence
    double fit  # Phred, from the merit alone
    double likelihood  # Phred, from the read alone
    double support  # the factor by which the mate makes it likelier
    double factor  # on the likelihood, in the choice at hand; 0 if it takes no part
    bint is_reported
    bint is_covered  # it competes with one that is reported


cdef class Contest:
    # A read, and the places that compete for it.
    cdef Read read
    cdef const uint8_t* qualities  # Phred+33, or NULL
    cdef Vector edits  # of the candidates
    cdef SeedEvidence seeds
    cdef Candidate* items
    cdef int64_t count


cdef struct Fragments:
    # For each candidate of one mate and each of the other: their fragment's length, or 0.
    int32_t* lengths
    int64_t own_stride
    int64_t other_stride
    const double* support  # by length


cdef struct Choice:
    int64_t first  # a candidate of each mate, or -1
    int64_t second
    int64_t fragment  # its length, or 0 if they are no proper pair


cdef Evidence evidence_of(const Chain* chain, const Link* links, const Hit* hits) noexcept nogil
cdef void merge(Candidate* kept, const Candidate* twin) noexcept nogil
cdef double weigh(Contest contest) noexcept nogil
cdef Choice choose_pair(
    Contest first, Contest second, Fragments fragments, double first_total, double second_total
) noexcept nogil
cdef int64_t choose_alone(Contest contest) noexcept nogil
cdef int64_t choose_next_piece(Contest contest, int64_t latest) noexcept nogil
cdef int64_t choose_runner_up(Contest contest, int64_t primary) noexcept nogil
cdef Verdict judge(Contest contest, int64_t chosen) noexcept nogil


cdef inline int32_t* fragment_of(Fragments fragments, int64_t own, int64_t other) noexcept nogil:
    return fragments.lengths + own * fragments.own_stride + other * fragments.other_stride


cdef inline Fragments from_other_mate(Fragments fragments) noexcept nogil:
    fragments.own_stride, fragments.other_stride = fragments.other_stride, fragments.own_stride
    return fragments
