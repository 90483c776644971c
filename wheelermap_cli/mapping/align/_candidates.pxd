cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._records cimport Alignment, Hit, Step
from wheelermap_cli.mapping.align._chaining cimport Chain, Chainer
from wheelermap_cli.mapping.align._scoring cimport Read
from wheelermap_cli.mapping.align._stitching cimport Stitcher


cdef enum:
    MAX_CANDIDATES = 128


cdef struct Candidate:
    Alignment alignment
    int64_t merit
    int64_t mapq_limit
    double chain_score
    double rarity
    double copies
    double likelihood  # Phred-scaled, from the read alone
    double support  # the factor by which the mate makes it likelier


@cython.final
cdef class Candidates:
    cdef Read read
    cdef Candidate[MAX_CANDIDATES] items
    cdef int64_t count
    cdef Chainer chainer
    cdef Stitcher stitcher

    cdef void begin(self, Read read) noexcept nogil
    cdef int add(self, const Hit* hits, int64_t count, int64_t margin) except -1 nogil
    cdef const Candidate* rival_of(self, const Chain* chain) noexcept nogil
    cdef void keep(self, const Candidate* candidate) noexcept nogil
    cdef bint coincide(self, const Alignment* one, const Alignment* other) noexcept nogil


cdef inline const Step* steps_of(Candidates candidates) noexcept nogil:
    return <Step*>candidates.stitcher.steps.data
