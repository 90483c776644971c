cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport Packed, Sorted
from wheelermap_cli.index.text._samples cimport Samples


cdef struct Suffix:
    int64_t rank
    int64_t position


@cython.final
cdef class Neighbours:
    cdef Samples samples
    cdef Sorted starts
    cdef Packed targets
    cdef readonly int64_t direction

    cdef bint step(self, Suffix* suffix) noexcept nogil
