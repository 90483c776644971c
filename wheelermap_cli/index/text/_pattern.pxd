from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word


cdef class Pattern:
    cdef object codes, starts
    cdef const uint8_t* letters
    cdef const int64_t* read_starts
    cdef readonly int64_t size, read_count
    cdef int64_t letters_before_hashing
    cdef uint64_t[::1] prefixes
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
