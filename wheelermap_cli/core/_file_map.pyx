"""Maps a file into memory without keeping it open, which Python's `mmap` cannot before 3.13.

An index has some 70 arrays, and a user may have only 1,024 files open.
"""

cimport cython
from cpython.buffer cimport PyBuffer_FillInfo
from cpython.exc cimport PyErr_SetFromErrno
from posix.mman cimport MAP_FAILED, MAP_SHARED, PROT_READ, PROT_WRITE, madvise, mmap, munmap

import numpy as np


@cython.final
cdef class _Mapping:
    cdef void* address
    cdef Py_ssize_t size
    cdef bint writable

    def __dealloc__(self):
        if self.address:
            munmap(self.address, self.size)

    def __getbuffer__(self, Py_buffer* buffer, int flags):
        PyBuffer_FillInfo(buffer, self, self.address, self.size, not self.writable, flags)


def map_file(int descriptor, Py_ssize_t size, bint writable=False, int advice=0):
    """The file's first `size` bytes, which outlive its name and its descriptor."""
    cdef _Mapping mapping = _Mapping()
    cdef int protection = PROT_READ | PROT_WRITE if writable else PROT_READ
    cdef void* address = mmap(NULL, size, protection, MAP_SHARED, descriptor, 0)
    if address == MAP_FAILED:
        PyErr_SetFromErrno(OSError)
    mapping.address, mapping.size, mapping.writable = address, size, writable
    if advice:
        madvise(address, size, advice)  # only a hint, so a refusal is no error
    return np.frombuffer(mapping, np.uint8)
