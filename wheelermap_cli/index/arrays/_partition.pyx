"""Cuts 0 .. total into consecutive parts, and says where a part starts and which holds a value.

Parts of lengths 3, 1, 4 start at 0, 3, 4, and part 2 holds the value 5. The lengths are stored in
blocks of 32, each at the width of its longest, with the start of each block: about two bits per
part more than the lengths' own.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.arrays._packed cimport (
    nearby, predecessor, prefetch_directory, prefetch_value, value_at,
)

import numpy as np

PADDING_WORDS = 2


cdef enum:
    GROUP = 64  # look-ups whose cache misses overlap
    LEAD = 4


cdef class Partition:
    def __init__(self, arrays, name, int64_t count):
        blocks = (count + PART_BLOCK - 1) // PART_BLOCK
        self.block_starts = arrays.sorted(f"{name}/block_starts", blocks + 1)
        self.width_sums = arrays.sorted(f"{name}/width_sums", blocks + 1)
        self.count, self.total = count, self.block_starts.last
        self.total_width = self.width_sums.last
        cdef const uint32_t[::1] words = arrays.plain(
            f"{name}/lengths", np.uint32, self.total_width + PADDING_WORDS
        )
        self.memory, self.lengths = words, <const uint8_t*>&words[0]

    def start(self, int64_t part):
        if not 0 <= part <= self.count:
            raise IndexError(part)
        self.starts_of(&part, 1)
        return part

    def holding(self, int64_t value):
        cdef int64_t start
        self.parts_holding(&value, &start, 1)
        return value

    cdef void parts_holding(self, int64_t* values, int64_t* starts, int64_t count) noexcept nogil:
        """Replace each value by its part, and write where that starts."""
        cdef PartBlock[GROUP] found
        cdef int64_t turn, number, start, end, part, value, block
        # Each value takes four turns, LEAD apart, and asks in each for the memory of the next.
        for turn in range(count + 3 * LEAD):
            if turn < count:
                values[turn] = max(0, min(values[turn], self.total - 1))
                prefetch_directory(self.block_starts, values[turn])
            number = turn - LEAD
            if 0 <= number < count:
                block = nearby(self.block_starts, values[number]) + 2
                prefetch_value(self.block_starts, block)
                prefetch_value(self.width_sums, block)
            number -= LEAD
            if 0 <= number < count:
                starts[number] = predecessor(self.block_starts, values[number])
                found[number % GROUP] = block_at(self, starts[number])
                prefetch_block(self, found[number % GROUP])
            number -= LEAD
            if number >= 0:
                value, block = values[number], starts[number]
                start, part = value_at(self.block_starts, block), 0
                while part < PART_BLOCK - 1:
                    end = start + length_in(self, found[number % GROUP], part)
                    if end > value:
                        break
                    start, part = end, part + 1
                starts[number] = start
                values[number] = min(PART_BLOCK * block + part, self.count - 1)

    cdef void starts_of(self, int64_t* parts, int64_t count) noexcept nogil:
        """Replace each part by its start. Parts that follow each other share the work."""
        cdef int64_t size, number, part, previous = -2, start = 0
        while count > 0:
            size = min(count, GROUP)
            for number in range(size):
                prefetch_value(self.width_sums, parts[number] // PART_BLOCK)
                prefetch_value(self.block_starts, parts[number] // PART_BLOCK)
            for number in range(size):
                prefetch_block(self, block_at(self, parts[number] // PART_BLOCK))
            for number in range(size):
                part = parts[number]
                if part == previous + 1:
                    start += part_length(self, previous)
                elif part != previous:
                    start = part_start(self, part)
                parts[number], previous = start, part
            parts, count = parts + size, count - size


cdef inline void prefetch_block(Partition parts, PartBlock block) noexcept nogil:
    prefetch(parts.lengths + (block.first_bit >> 3))
    prefetch(parts.lengths + (block.first_bit >> 3) + 4 * block.width)
