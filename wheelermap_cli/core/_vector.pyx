"""A NumPy array that a kernel can append to without holding the GIL."""

from libc.stdint cimport int64_t, uintptr_t

import numpy as np


cdef class Vector:
    def __init__(self, dtype, int64_t capacity=16):
        self.storage = np.empty(0, dtype)
        self.item_size = self.storage.itemsize
        self.grow(max(capacity, 1))

    cdef int grow(self, int64_t needed) except -1 nogil:
        with gil:
            larger = np.empty(max(needed, 2 * self.capacity), self.storage.dtype)
            used = self.size * self.item_size
            larger.view(np.uint8)[:used] = self.storage.view(np.uint8)[:used]
            self.storage = larger
            self.capacity = len(larger)
            self.data = <char*><uintptr_t>larger.ctypes.data
        return 0

    def array(self):
        """The items so far, as a view."""
        return self.storage[:self.size]
