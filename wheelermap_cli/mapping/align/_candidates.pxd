cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Step
from wheelermap_cli.mapping._records cimport Alignment, Hit, SeedEvidence
from wheelermap_cli.mapping._weighing cimport Candidate, Contest
from wheelermap_cli.mapping.align._chaining cimport Chain, Chainer
from wheelermap_cli.mapping.align._scoring cimport Read
from wheelermap_cli.mapping.align._stitching cimport Stitcher


cdef struct Work:
    # How often each stage ran for a read.
    int64_t chain
    int64_t chain_far
    int64_t align
    int64_t straighten
    int64_t pair
    int64_t rescue


@cython.final
cdef class Candidates(Contest):
    cdef Vector room  # for `items`
    cdef Chainer chainer
    cdef Stitcher stitcher
    cdef Work work
    cdef bint is_mate  # pairing takes MAX_CANDIDATES at most
    cdef int64_t budget, spent  # letters
    cdef Vector is_tried  # for each letter of a long read: a chain or alignment has taken it

    cdef void begin(self, Read read, SeedEvidence seeds) noexcept nogil
    cdef int add(self, const Hit* hits, int64_t count, bint is_rescue) except -1 nogil
    cdef int align_pieces(
        self, const Chain* chain, const Hit* hits, int64_t count, bint is_rescue
    ) except -1 nogil
    cdef const Candidate* rival_of(self, const Chain* chain) noexcept nogil
    cdef bint is_worth_aligning(self, const Chain* chain) noexcept nogil
    cdef int keep(self, const Candidate* candidate) except -1 nogil
    cdef bint coincide(self, const Alignment* one, const Alignment* other) noexcept nogil


cdef inline const Step* steps_of(Candidates candidates) noexcept nogil:
    return <Step*>candidates.stitcher.steps.data
