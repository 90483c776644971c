"""The tags found for one seed, in order of discovery. Clearing it takes constant time."""

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort
from libc.string cimport memset

from wheelermap_cli.core._heap cimport Keyed
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._maxima cimport Span


cdef int by_falling_count(const void* left_item, const void* right_item) noexcept nogil:
    cdef const TagCount* left = <const TagCount*>left_item
    cdef const TagCount* right = <const TagCount*>right_item
    if left.count != right.count:
        return -1 if left.count > right.count else 1
    return (left.tag > right.tag) - (left.tag < right.tag)


cdef class Tally:
    def __cinit__(self):
        self.items, self.slots = Vector(f"V{sizeof(TagCount)}"), Vector(f"V{sizeof(Slot)}", 256)
        self.spans, self.heap = Vector(f"V{sizeof(Span)}"), Vector(f"V{sizeof(Keyed)}")
        self.generation = 1

    cdef int rehash(self) except -1 nogil:
        cdef int64_t item, size = max(256, 4 * self.slots.size)
        self.slots.size = 0
        memset(extend(self.slots, size), 0, size * sizeof(Slot))
        for item in range(self.items.size):
            slot_of(self, items_of(self)[item].tag)[0] = Slot(self.generation, item)
        return 0

    cdef void sort_by_count(self) noexcept nogil:
        """Most frequent first. Nothing more can be noted until the tally is cleared."""
        if self.items.size > 1:
            qsort(self.items.data, self.items.size, sizeof(TagCount), by_falling_count)
