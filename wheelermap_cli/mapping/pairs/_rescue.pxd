cimport cython
from libc.stdint cimport int32_t, int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping.align._scoring cimport Read


cdef enum:
    WORD_BUCKET_BITS = 11


@cython.final
cdef class Rescuer:
    cdef Haplotypes haplotypes
    cdef Vector text, hits
    cdef int64_t read_in_table
    cdef int32_t[1 << WORD_BUCKET_BITS] word_ends

    cdef void learn(self, const Read* read) noexcept nogil
    cdef int64_t search(self, const Read* read, Range window) except -1 nogil
