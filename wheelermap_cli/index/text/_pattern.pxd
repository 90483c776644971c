from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, swapped_bytes
from wheelermap_cli.index.text._fingerprint cimport multiply_add


cdef enum:
    LOW_POWER_BITS = 10


cdef class Pattern:
    cdef tuple memory
    cdef const uint8_t* letters
    cdef const uint8_t* packed  # four letters to a byte, with A for any that is no base
    cdef const int64_t* read_starts
    cdef readonly int64_t size, read_count
    cdef int64_t letters_before_hashing
    cdef uint64_t[::1] prefixes, low_powers, high_powers
    cdef bint fingerprinted

    cdef int fingerprint_prefixes(self, uint64_t base) except -1 nogil


cdef inline uint64_t letters_from(Pattern pattern, int64_t start) noexcept nogil:
    """29 or more, at two bits each, the first lowest. Padding covers both ends of the pattern."""
    return load_word(pattern.packed + (start >> 2)) >> 2 * (start & 3)


cdef inline uint64_t letters_through(Pattern pattern, int64_t last) noexcept nogil:
    """The same, with the last in the highest bits."""
    return load_word(pattern.packed + (last >> 2) - 7) << 2 * (~last & 3)


cdef inline uint64_t reverse_complement(uint64_t letters) noexcept nogil:
    """Of all 32."""
    cdef uint64_t word = ~letters
    word = (word & 0x3333333333333333ULL) << 2 | word >> 2 & 0x3333333333333333ULL
    word = (word & 0x0F0F0F0F0F0F0F0FULL) << 4 | word >> 4 & 0x0F0F0F0F0F0F0F0FULL
    return swapped_bytes(word)


cdef inline uint64_t base_power(Pattern pattern, int64_t exponent) noexcept nogil:
    """For exponents up to the size of a fingerprinted pattern."""
    return multiply_add(
        pattern.high_powers[exponent >> LOW_POWER_BITS],
        pattern.low_powers[exponent & ((1 << LOW_POWER_BITS) - 1)],
        0,
    )
