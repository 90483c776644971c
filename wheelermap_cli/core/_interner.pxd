from libc.stdint cimport int64_t, uint32_t

from wheelermap_cli.core._vector cimport Vector


cdef class Interner:
    cdef readonly Vector data, starts
    cdef uint32_t[::1] slots
    cdef Vector followers
    cdef int64_t latest

    cdef int64_t intern(self, const void* key, int64_t size) except -1 nogil
    cdef int64_t look_up(self, const void* key, int64_t size) except -1 nogil
    cdef bint holds(self, int64_t number, const void* key, int64_t size) noexcept nogil
    cdef int rehash(self) except -1 nogil
