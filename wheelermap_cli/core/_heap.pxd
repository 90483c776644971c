# A binary heap in a vector, with the least key on top. Each key carries one number.

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend


cdef struct Keyed:
    int64_t key
    int64_t value


cdef inline Keyed* heap_top(Vector heap) noexcept nogil:
    return <Keyed*>heap.data


cdef inline int heap_push(Vector heap, Keyed item) except -1 nogil:
    cdef int64_t slot = heap.size
    cdef Keyed* items = <Keyed*>extend(heap, 1) - slot
    while slot and item.key < items[(slot - 1) >> 1].key:
        items[slot] = items[(slot - 1) >> 1]
        slot = (slot - 1) >> 1
    items[slot] = item
    return 0


cdef inline void heap_replace_top(Vector heap, Keyed item) noexcept nogil:
    cdef Keyed* items = heap_top(heap)
    cdef int64_t slot = 0, child = 1, size = heap.size
    while child < size:
        child += child + 1 < size and items[child + 1].key < items[child].key
        if items[child].key >= item.key:
            break
        items[slot] = items[child]
        slot, child = child, 2 * child + 1
    items[slot] = item


cdef inline Keyed heap_pop(Vector heap) noexcept nogil:
    cdef Keyed least = heap_top(heap)[0]
    heap.size -= 1
    heap_replace_top(heap, heap_top(heap)[heap.size])
    return least
