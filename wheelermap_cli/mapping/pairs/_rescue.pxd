cimport cython
from libc.stdint cimport int32_t, int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span
from wheelermap_cli.mapping._records cimport Hit
from wheelermap_cli.mapping.align._scoring cimport Read


cdef enum:
    WORD = 9  # letters
    WORD_BUCKET_BITS = 11
    MAX_RESCUE_HITS = 32


@cython.final
cdef class Rescuer:
    cdef Haplotypes haplotypes
    cdef Vector text
    cdef int64_t read_in_table
    cdef int32_t[1 << WORD_BUCKET_BITS] word_ends
    cdef Hit[MAX_RESCUE_HITS] hits

    cdef void learn(self, const Read* read) noexcept nogil
    cdef int64_t search(self, const Read* read, Span window) except -1 nogil
