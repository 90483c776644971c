from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._vector cimport Vector


cdef struct Slot:
    uint32_t check  # part of the hash, which spares most comparisons of names
    uint32_t taken  # the name's number plus one; 0 in a free slot


cdef class NameTable:
    cdef readonly Vector data, starts
    cdef Slot* slots
    cdef object storage
    cdef uint64_t mask
    cdef int64_t limit

    cdef int64_t number_of(self, const uint8_t* name, int64_t length) except -1 nogil
    cdef Slot* find(self, const uint8_t* name, int64_t length) noexcept nogil
    cdef int rehash(self, int64_t slot_count) except -1 nogil
