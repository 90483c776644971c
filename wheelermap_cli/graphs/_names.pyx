"""Segment names in bulk."""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._text cimport write_number
from wheelermap_cli.core._vector cimport Vector

import numpy as np


cdef class NameSet:
    cdef Interner names

    def __cinit__(self):
        self.names = Interner()

    def add(self, const uint8_t[::1] letters, const int64_t[::1] starts):
        """Stops at the first name that the set has, and returns its number; otherwise -1."""
        cdef int64_t number, count, size, repeated = -1
        with nogil:
            for number in range(starts.shape[0] - 1):
                count, size = self.names.starts.size - 1, starts[number + 1] - starts[number]
                if self.names.look_up(&letters[starts[number]], size) < count:
                    repeated = number
                    break
        return repeated


def spell_numbers(const int64_t[::1] numbers):
    """Their digits end to end, and where each number starts."""
    starts = np.zeros(len(numbers) + 1, np.int64)
    cdef int64_t[::1] start = starts
    cdef Vector digits = Vector(np.uint8)
    cdef int64_t at
    with nogil:
        for at in range(numbers.shape[0]):
            write_number(digits, numbers[at])
            start[at + 1] = digits.size
    return digits.array(), starts
