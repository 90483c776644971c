"""Writes integers at a fixed number of bits each."""

from libc.stdint cimport int64_t, uint64_t


def pack_into(uint64_t[::1] words, int64_t first, const int64_t[::1] values, int width):
    """Set items `first` onwards of the zeroed `words`. Every value must fit the width."""
    cdef int64_t number, bit = first * width
    cdef uint64_t value
    if bit + len(values) * width > 64 * (len(words) - 1):
        raise ValueError("the values do not fit")
    with nogil:
        for number in range(values.shape[0]):
            value = values[number]
            words[bit >> 6] |= value << (bit & 63)
            words[(bit >> 6) + 1] |= value >> 1 >> (63 - (bit & 63))
            bit += width
