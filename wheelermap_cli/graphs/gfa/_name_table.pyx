"""Numbers names in the order in which they first appear, without a Python object for each."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t, uintptr_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np


cdef inline uint64_t hash_of(const uint8_t* name, int64_t length) noexcept nogil:
    # The last byte is added unmixed: 1230 to 1239, which a walk visits together, share cache lines.
    cdef uint64_t mixed = 0x9E3779B97F4A7C15ULL
    cdef int64_t at
    for at in range(length - 1):
        mixed = (mixed ^ name[at]) * 0x100000001B3ULL
    mixed = (mixed ^ (mixed >> 32)) * 0xD6E8FEB86659FD93ULL
    return (mixed ^ (mixed >> 32)) + name[length - 1]


cdef inline bint same(const uint8_t* one, const uint8_t* other, int64_t length) noexcept nogil:
    cdef int64_t at
    for at in range(length):
        if one[at] != other[at]:
            return False
    return True


cdef class NameTable:
    """Name i is `data[starts[i] : starts[i + 1]]`. No name is empty."""

    def __init__(self, int64_t limit):
        self.limit = limit
        self.data = Vector(np.uint8)
        self.starts = Vector(np.int64)
        push(self.starts, 0)
        self.rehash(64)

    def add(self, const uint8_t[::1] name):
        """The name's number, old or new."""
        if not len(name):
            raise ValueError("the name is empty")
        return self.number_of(&name[0], len(name))

    cdef int64_t number_of(self, const uint8_t* name, int64_t length) except -1 nogil:
        cdef Slot* slot = self.find(name, length)
        cdef int64_t number = self.starts.size - 1
        if slot.taken:
            return slot.taken - 1
        if number == self.limit:
            with gil:
                raise ValueError(f"the graph has more than {self.limit:,} segments, the limit")
        slot.taken = number + 1
        memcpy(extend(self.data, length), name, length)
        push(self.starts, self.data.size)
        if <uint64_t>(2 * number) > self.mask:
            self.rehash(2 * (self.mask + 1))
        return number

    cdef Slot* find(self, const uint8_t* name, int64_t length) noexcept nogil:
        """The name's slot, or the free one where it belongs, with `check` filled in."""
        cdef uint64_t place = hash_of(name, length)
        cdef uint64_t stride = (place >> 32) | 1
        cdef uint32_t check = <uint32_t>(place + (place >> 32))
        cdef const int64_t* starts = <int64_t*>self.starts.data
        cdef Slot* slot
        while True:
            slot = self.slots + (place & self.mask)
            if not slot.taken:
                slot.check = check
                return slot
            if (
                slot.check == check
                and starts[slot.taken] - starts[slot.taken - 1] == length
                and same(<uint8_t*>self.data.data + starts[slot.taken - 1], name, length)
            ):
                return slot
            place += stride

    cdef int rehash(self, int64_t slot_count) except -1 nogil:
        cdef const int64_t* starts = <int64_t*>self.starts.data
        cdef const uint8_t* data = <uint8_t*>self.data.data
        cdef int64_t end
        with gil:
            self.storage = np.zeros(slot_count * sizeof(Slot), np.uint8)
            self.slots = <Slot*><uintptr_t>self.storage.ctypes.data
        self.mask = slot_count - 1
        for end in range(1, self.starts.size):
            self.find(data + starts[end - 1], starts[end] - starts[end - 1]).taken = end
        return 0
