"""Numbers byte strings in order of first appearance, and keeps one copy of each."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy

from wheelermap_cli.core._bits cimport load_word, scaled, scramble
from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

cdef int64_t MAX_KEYS = 2**31 - 1


cdef inline uint64_t hash_bytes(const uint8_t* key, int64_t size) noexcept nogil:
    cdef uint64_t hashed = size, tail = 0
    while size >= 8:
        hashed = scramble(hashed ^ load_word(key))
        key += 8
        size -= 8
    memcpy(&tail, key, size)
    return scramble(hashed ^ tail)


cdef class Interner:
    """Key i is `data[starts[i] : starts[i + 1]]`."""

    def __cinit__(self):
        self.data = Vector(np.uint8)
        self.starts = Vector(np.int64)
        push(self.starts, 0)
        self.followers = Vector(np.uint32)
        (<uint32_t*>extend(self.followers, 1))[0] = 0
        self.slots = np.zeros(64, np.uint32)

    cdef int64_t intern(self, const void* key, int64_t size) except -1 nogil:
        # Haplotypes repeat keys in the same order, so this guess saves most cache misses.
        cdef int64_t number = (<uint32_t*>self.followers.data)[self.latest]
        if not (self.starts.size > 1 and self.holds(number, key, size)):
            number = self.look_up(key, size)
            (<uint32_t*>self.followers.data)[self.latest] = number
        self.latest = number
        return number

    cdef int64_t look_up(self, const void* key, int64_t size) except -1 nogil:
        cdef int64_t count = self.starts.size - 1
        cdef int64_t slot = scaled(hash_bytes(<const uint8_t*>key, size), self.slots.shape[0])
        while self.slots[slot]:
            if self.holds(self.slots[slot] - 1, key, size):
                return self.slots[slot] - 1
            slot = (slot + 1) & (self.slots.shape[0] - 1)
        if count == MAX_KEYS:
            raise OverflowError("phrases")
        memcpy(extend(self.data, size), key, size)
        push(self.starts, self.data.size)
        (<uint32_t*>extend(self.followers, 1))[0] = 0
        self.slots[slot] = count + 1
        if 2 * count > self.slots.shape[0]:
            self.rehash()
        return count

    cdef bint holds(self, int64_t number, const void* key, int64_t size) noexcept nogil:
        cdef const int64_t* start = <int64_t*>self.starts.data + number
        return start[1] - start[0] == size and memcmp(self.data.data + start[0], key, size) == 0

    cdef int rehash(self) except -1 nogil:
        cdef const int64_t* starts = <int64_t*>self.starts.data
        cdef const uint8_t* data = <uint8_t*>self.data.data
        cdef int64_t number, slot, size = 2 * self.slots.shape[0]
        with gil:
            self.slots = np.zeros(size, np.uint32)
        for number in range(self.starts.size - 1):
            slot = scaled(
                hash_bytes(data + starts[number], starts[number + 1] - starts[number]), size
            )
            while self.slots[slot]:
                slot = (slot + 1) & (size - 1)
            self.slots[slot] = number + 1
        return 0
