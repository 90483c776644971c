cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport Packed


@cython.final
cdef class TagNames:
    cdef const uint8_t[::1] data
    cdef Packed starts
    cdef int64_t offset_bits
    cdef bint has_strand, has_offset

    cdef int write_name(self, int64_t number, Vector out) except -1 nogil
    cdef int write_tag(self, int64_t tag, Vector out) except -1 nogil
