"""Writes integers at a given number of bits each, from the lowest bit up."""

from libc.stdint cimport int64_t, uint8_t, uint64_t


cdef inline void put(uint64_t* words, int64_t bit, uint64_t value) noexcept nogil:
    words[bit >> 6] |= value << (bit & 63)
    words[(bit >> 6) + 1] |= value >> 1 >> (63 - (bit & 63))


def pack_into(uint64_t[::1] words, const int64_t[::1] values, int64_t first_bit, int64_t stride):
    """Put the values, `stride` bits apart, into the zeroed words. Each must fit its room."""
    cdef int64_t number
    if len(values) * stride > 64 * (len(words) - 1) or not 0 <= first_bit < stride:
        raise ValueError("the values do not fit")
    with nogil:
        for number in range(values.shape[0]):
            put(&words[0], first_bit + number * stride, values[number])


def pack_blocks_into(uint64_t[::1] words, const int64_t[:, ::1] blocks, const uint8_t[::1] widths):
    """The same for blocks of values that each have a width of their own."""
    cdef int64_t block, number, bit = 0, room = 64 * (len(words) - 1)
    with nogil:
        for block in range(min(blocks.shape[0], widths.shape[0])):
            if bit + blocks.shape[1] * widths[block] > room:
                raise ValueError("the values do not fit")
            for number in range(blocks.shape[1] if widths[block] else 0):
                put(&words[0], bit, blocks[block, number])
                bit += widths[block]
