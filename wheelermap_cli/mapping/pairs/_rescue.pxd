cimport cython
from libc.stdint cimport int64_t, uint16_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping.align._scoring cimport Read


cdef enum:
    WORD_BUCKET_BITS = 13  # so that few words of the text meet one of the read by chance


@cython.final
cdef class Rescuer:
    cdef Haplotypes haplotypes
    cdef Vector text, hits
    cdef int64_t read_in_table
    cdef uint16_t[1 << WORD_BUCKET_BITS] word_ends

    cdef void learn(self, const Read* read) noexcept nogil
    cdef int64_t search(self, const Read* read, Range window) except -1 nogil
