from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.core._vector cimport Vector, extend


cdef struct TagCount:
    int64_t tag
    int64_t count
    int64_t run  # one with the tag that overlaps the seed


cdef struct Slot:
    int64_t generation
    int64_t item


cdef class Tally:
    cdef Vector items, slots
    cdef Vector spans, heap  # room for the searches that fill the tally
    cdef int64_t generation

    cdef int rehash(self) except -1 nogil
    cdef void sort_by_count(self) noexcept nogil


cdef inline void clear(Tally tally) noexcept nogil:
    tally.items.size = 0
    tally.generation += 1


cdef inline TagCount* items_of(Tally tally) noexcept nogil:
    return <TagCount*>tally.items.data


cdef inline Slot* slot_of(Tally tally, int64_t tag) noexcept nogil:
    cdef Slot* slots = <Slot*>tally.slots.data
    cdef int64_t mask = tally.slots.size - 1, index = scramble(tag) & mask
    cdef const TagCount* items = items_of(tally)
    while slots[index].generation == tally.generation and items[slots[index].item].tag != tag:
        index = (index + 1) & mask
    return slots + index


cdef inline TagCount* note(Tally tally, int64_t tag, int64_t run) except NULL nogil:
    """The tag's item; a new one has count 0."""
    cdef Slot* slot
    if 2 * tally.items.size >= tally.slots.size:
        tally.rehash()
    slot = slot_of(tally, tag)
    if slot.generation != tally.generation:
        slot[0] = Slot(tally.generation, tally.items.size)
        (<TagCount*>extend(tally.items, 1))[0] = TagCount(tag, 0, run)
    return items_of(tally) + slot.item
