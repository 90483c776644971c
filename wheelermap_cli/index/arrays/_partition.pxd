from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word
from wheelermap_cli.index.arrays._packed cimport MAX_WIDTH, Sorted, value_at


cpdef enum:
    PART_BLOCK = 32


cdef struct PartBlock:
    int64_t first_bit
    int64_t width


cdef class Partition:
    cdef object memory
    cdef const uint8_t* lengths
    cdef int64_t total_width
    cdef Sorted block_starts, width_sums
    cdef readonly int64_t count, total

    cdef void parts_holding(self, int64_t* values, int64_t* starts, int64_t count) noexcept nogil
    cdef void starts_of(self, int64_t* parts, int64_t count) noexcept nogil


cdef inline PartBlock block_at(Partition parts, int64_t block) noexcept nogil:
    cdef int64_t before = min(value_at(parts.width_sums, block), parts.total_width)
    cdef int64_t through = min(value_at(parts.width_sums, block + 1), parts.total_width)
    return PartBlock(PART_BLOCK * before, max(0, min(through - before, MAX_WIDTH)))


cdef inline int64_t length_in(Partition parts, PartBlock block, int64_t number) noexcept nogil:
    cdef int64_t bit = block.first_bit + number * block.width
    cdef uint64_t mask = (1ULL << block.width) - 1
    return 1 + (load_word(parts.lengths + (bit >> 3)) >> (bit & 7) & mask)


cdef inline int64_t part_length(Partition parts, uint64_t part) noexcept nogil:
    return length_in(parts, block_at(parts, part // PART_BLOCK), part % PART_BLOCK)


cdef inline int64_t part_start(Partition parts, uint64_t part) noexcept nogil:
    """Part `count` starts at the total."""
    cdef PartBlock block = block_at(parts, part // PART_BLOCK)
    cdef int64_t number, start = value_at(parts.block_starts, part // PART_BLOCK)
    for number in range(<int64_t>(part % PART_BLOCK)):
        start += length_in(parts, block, number)
    return start
