"""A NumPy array that a kernel can append to without holding the GIL."""

from cpython.buffer cimport PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer
from libc.stdint cimport int64_t
from libc.string cimport memcpy

import numpy as np


cdef class Vector:
    def __init__(self, dtype, int64_t capacity=16):
        self.storage = np.empty(0, dtype)
        self.item_size = self.storage.itemsize
        self.grow(max(capacity, 1))

    cdef int grow(self, int64_t needed) except -1 nogil:
        cdef Py_buffer view
        with gil:
            larger = np.empty(max(needed, 2 * self.capacity), self.storage.dtype)
            PyObject_GetBuffer(larger, &view, PyBUF_WRITABLE)
            if self.size:
                memcpy(view.buf, self.data, self.size * self.item_size)
            self.storage, self.capacity, self.data = larger, len(larger), <char*>view.buf
            PyBuffer_Release(&view)
        return 0

    def array(self):
        """The items so far, as a view."""
        return self.storage[:self.size]
