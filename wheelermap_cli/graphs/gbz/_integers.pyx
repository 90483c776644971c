"""Expands the compact lists of integers in a GBZ. A fault is a ValueError with the cause.

Items of `width` bits lie end to end in 64-bit words, lowest bit first. The caller has checked that
the words hold all of them.
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport trailing_zeros

import numpy as np

cdef enum:
    VALUE_BITS = 62


cdef inline uint64_t item(const uint64_t[::1] words, int width, int64_t number) noexcept nogil:
    cdef int64_t word = number * width >> 6
    cdef int shift = number * width & 63
    cdef uint64_t value = words[word] >> shift
    if shift + width > 64:
        value |= words[word + 1] << (64 - shift)
    return value & (~0ULL >> (64 - width))


def unpack_text(const uint64_t[::1] words, int width, int64_t count, const uint8_t[::1] alphabet):
    """Each item's letter."""
    text = np.empty(count, np.uint8)
    cdef uint8_t[::1] letters = text
    cdef int64_t number
    cdef uint64_t code
    with nogil:
        for number in range(count):
            code = item(words, width, number)
            if code >= <uint64_t>alphabet.shape[0]:
                raise ValueError("a letter lies outside its alphabet")
            letters[number] = alphabet[code]
    return text


def unpack_sorted(const uint64_t[::1] high, const uint64_t[::1] low, int width, int64_t count):
    """An Elias-Fano list, with one spare place at its end.

    An item's high part is the number of zeros before its one. With low parts of two bits, the bits
    1 0 1 1 and the items 3, 0, 2 give 3, 4, 6.
    """
    items = np.zeros(count + 1, np.int64)
    cdef int64_t[::1] values = items
    cdef int64_t at, found = 0
    cdef uint64_t ones, zeros, value, previous = 0
    cdef int shift = min(width, VALUE_BITS)
    with nogil:
        for at in range(high.shape[0]):
            ones = high[at]
            while ones:
                if found == count:
                    raise ValueError("a sorted list has more items than it says")
                zeros = 64 * at + trailing_zeros(ones) - found
                value = zeros << shift | item(low, width, found)
                if zeros >> (VALUE_BITS - shift) or value >> VALUE_BITS or value < previous:
                    raise ValueError("a sorted list is out of order or range")
                values[found] = previous = value
                found += 1
                ones &= ones - 1
    if found < count:
        raise ValueError("a sorted list has fewer items than it says")
    return items
