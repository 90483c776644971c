from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word
from wheelermap_cli.index.text._fingerprint cimport multiply_add


cdef enum:
    LOW_POWER_BITS = 10


cdef class Pattern:
    cdef object codes, starts
    cdef const uint8_t* letters
    cdef const int64_t* read_starts
    cdef readonly int64_t size, read_count
    cdef int64_t letters_before_hashing
    cdef uint64_t[::1] prefixes, low_powers, high_powers
    cdef bint fingerprinted

    cdef int fingerprint_prefixes(self, uint64_t base) except -1 nogil


cdef inline uint64_t eight_letters(const uint8_t* letters) noexcept nogil:
    cdef uint64_t word = load_word(letters) & 0x0303030303030303ULL
    word = (word | word >> 6) & 0x000F000F000F000FULL
    word = (word | word >> 12) & 0x000000FF000000FFULL
    return (word | word >> 24) & 0xFFFF


cdef inline uint64_t sixteen_letters(Pattern pattern, int64_t start) noexcept nogil:
    """At two bits each, the first lowest. Padding makes this safe up to the pattern's end."""
    return eight_letters(pattern.letters + start) | eight_letters(pattern.letters + start + 8) << 16


cdef inline uint64_t base_power(Pattern pattern, int64_t exponent) noexcept nogil:
    """For exponents up to the size of a fingerprinted pattern."""
    return multiply_add(
        pattern.high_powers[exponent >> LOW_POWER_BITS],
        pattern.low_powers[exponent & ((1 << LOW_POWER_BITS) - 1)],
        0,
    )
