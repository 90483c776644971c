"""Numbers byte strings in order of first appearance, and keeps one copy of each.

Given b, a, b and c it answers 0, 1, 0 and 2, and then holds the data `bac`.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcmp, memcpy, memset

from wheelermap_cli.core._bits cimport load_word, scramble
from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

cdef int64_t MAX_KEYS = 2**31 - 1


cdef inline uint64_t hash_of(const uint8_t* key, int64_t size) noexcept nogil:
    # The last byte is added unmixed: 1230 to 1239, which a walk visits together, share cache lines.
    cdef uint64_t hashed = size, tail = 0
    cdef int64_t at
    while size > 8:
        hashed = scramble(hashed ^ load_word(key))
        key += 8
        size -= 8
    for at in range(size - 1):
        tail = tail << 8 | key[at]
    return scramble(hashed ^ tail << 8) + (key[size - 1] if size else 0)


cdef inline bint holds(
    Interner table, int64_t number, const uint8_t* key, int64_t size
) noexcept nogil:
    cdef const int64_t* start = <int64_t*>table.starts.data + number
    cdef const uint8_t* held = <uint8_t*>table.data.data + start[0]
    cdef int64_t at
    if start[1] - start[0] != size:
        return False
    if size > 12:  # a call costs more than a short name's bytes
        return memcmp(held, key, size) == 0
    for at in range(size):
        if held[at] != key[at]:
            return False
    return True


cdef inline Slot* find(Interner table, const uint8_t* key, int64_t size) noexcept nogil:
    """The key's slot, or the free one where it belongs, with `check` filled in."""
    cdef uint64_t place = hash_of(key, size)
    cdef uint64_t stride = (place >> 32) | 1
    cdef uint32_t check = <uint32_t>(place + (place >> 32))
    cdef Slot* slot
    while True:
        slot = <Slot*>table.slots.data + (place & (table.slots.size - 1))
        if not slot.taken:
            slot.check = check
            return slot
        if slot.check == check and holds(table, slot.taken - 1, key, size):
            return slot
        place += stride


cdef class Interner:
    """Key i is `data[starts[i] : starts[i + 1]]`."""

    def __cinit__(self):
        self.data = Vector(np.uint8)
        self.starts = Vector(np.int64)
        push(self.starts, 0)
        self.followers = Vector(np.uint32)
        self.rehash(64)

    cdef int64_t intern(self, const void* key, int64_t size) except -1 nogil:
        """Like `look_up`, but first tries the key that last came after the previous one.

        Haplotypes repeat their phrases in the same order, so this saves most hashing.
        """
        cdef int64_t number
        if self.followers.size:
            number = (<uint32_t*>self.followers.data)[self.latest]
            if holds(self, number, <const uint8_t*>key, size):
                self.latest = number
                return number
        number = self.look_up(key, size)
        while self.followers.size <= number:
            (<uint32_t*>extend(self.followers, 1))[0] = 0
        (<uint32_t*>self.followers.data)[self.latest] = number
        self.latest = number
        return number

    cdef int64_t look_up(self, const void* key, int64_t size) except -1 nogil:
        """The key's number, old or new."""
        cdef Slot* slot = find(self, <const uint8_t*>key, size)
        cdef int64_t count = self.starts.size - 1
        if slot.taken:
            return slot.taken - 1
        if count == MAX_KEYS:
            raise OverflowError("2^31 distinct strings")
        slot.taken = count + 1
        memcpy(extend(self.data, size), key, size)
        push(self.starts, self.data.size)
        if 2 * count >= self.slots.size:
            self.rehash(2 * self.slots.size)
        return count

    cdef int rehash(self, int64_t slot_count) except -1 nogil:
        cdef const int64_t* starts = <int64_t*>self.starts.data
        cdef const uint8_t* data = <uint8_t*>self.data.data
        cdef int64_t end
        with gil:
            self.slots = Vector(np.uint64, slot_count)
        memset(extend(self.slots, slot_count), 0, slot_count * sizeof(Slot))
        for end in range(1, self.starts.size):
            find(self, data + starts[end - 1], starts[end] - starts[end - 1]).taken = end
        return 0
