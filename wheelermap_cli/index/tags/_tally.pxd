from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.core._vector cimport Vector, extend


cdef struct Hit:
    int64_t tag
    int64_t count
    int64_t run  # one with the tag that overlaps the seed


cdef struct Slot:
    int64_t generation
    int64_t hit


cdef class Tally:
    cdef Vector hits, slots
    cdef Vector spans, heap  # room for the searches that fill the tally
    cdef int64_t generation

    cdef int rehash(self) except -1 nogil
    cdef void sort_by_count(self) noexcept nogil


cdef inline void clear(Tally tally) noexcept nogil:
    tally.hits.size = 0
    tally.generation += 1


cdef inline Hit* hits_of(Tally tally) noexcept nogil:
    return <Hit*>tally.hits.data


cdef inline Slot* slot_of(Tally tally, int64_t tag) noexcept nogil:
    cdef Slot* slots = <Slot*>tally.slots.data
    cdef int64_t mask = tally.slots.size - 1, index = scramble(tag) & mask
    cdef const Hit* hits = hits_of(tally)
    while slots[index].generation == tally.generation and hits[slots[index].hit].tag != tag:
        index = (index + 1) & mask
    return slots + index


cdef inline Hit* note(Tally tally, int64_t tag, int64_t run) except NULL nogil:
    """The tag's hit; a new one has count 0."""
    cdef Slot* slot
    if 2 * tally.hits.size >= tally.slots.size:
        tally.rehash()
    slot = slot_of(tally, tag)
    if slot.generation != tally.generation:
        slot[0] = Slot(tally.generation, tally.hits.size)
        (<Hit*>extend(tally.hits, 1))[0] = Hit(tag, 0, run)
    return hits_of(tally) + slot.hit
