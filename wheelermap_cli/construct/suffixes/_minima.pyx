"""Range minima during construction, from a wide tree over a plain array."""

from libc.stdint cimport uint32_t

import numpy as np


cdef class Minima:
    def __init__(self, values):
        cdef const uint32_t[::1] level
        self.arrays = [values]
        while len(values) > 2 << MINIMA_BITS:
            values = np.minimum.reduceat(values, np.arange(0, len(values), 1 << MINIMA_BITS))
            self.arrays.append(values)
        for number, level in enumerate(self.arrays):
            self.levels[number] = &level[0]
