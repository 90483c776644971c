from libc.stdint cimport int64_t, uint32_t

from wheelermap_cli.core._vector cimport Vector


cdef struct Slot:
    uint32_t check  # part of the hash, which spares most comparisons of keys
    uint32_t taken  # the key's number plus one; 0 in a free slot


cdef class Interner:
    cdef readonly Vector data, starts
    cdef Vector slots, followers
    cdef int64_t latest

    cdef int64_t intern(self, const void* key, int64_t size) except -1 nogil
    cdef int64_t look_up(self, const void* key, int64_t size) except -1 nogil
    cdef int rehash(self, int64_t slot_count) except -1 nogil
