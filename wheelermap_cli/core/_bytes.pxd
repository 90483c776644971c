# Turns strings of letters round, and translates them, many letters at a time.

from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from wheelermap_cli.core._bits cimport load_word, swapped_bytes


cdef enum:
    BYTE_BLOCK = 16  # the compiler turns a loop of this fixed length into vector instructions


cdef inline void reverse_bytes(uint8_t* first, int64_t size) noexcept nogil:
    cdef uint8_t* end = first + size
    cdef uint64_t front, back
    while end - first >= 8:  # the last two words may overlap
        front, back = swapped_bytes(load_word(first)), swapped_bytes(load_word(end - 8))
        memcpy(first, &back, 8)
        memcpy(end - 8, &front, 8)
        first, end = first + 8, end - 8
    while end - first > 1:
        end -= 1
        first[0], end[0] = end[0], first[0]
        first += 1


cdef inline void translate(
    const uint8_t* letters, int64_t size, const uint8_t* table, uint8_t* out
) noexcept nogil:
    """Write `table[letter]` for each. A block of only A, C, G and T is compared, not looked up."""
    cdef uint8_t a = table[c"A"], c = table[c"C"], g = table[c"G"], t = table[c"T"]
    cdef uint8_t is_a, is_c, is_g, is_t
    cdef uint8_t[BYTE_BLOCK] block, is_base
    cdef int64_t done = 0, first, number
    while done < size and size >= BYTE_BLOCK:
        first = min(done, size - BYTE_BLOCK)
        memcpy(block, letters + first, BYTE_BLOCK)
        for number in range(BYTE_BLOCK):
            is_a, is_c = -(block[number] == c"A"), -(block[number] == c"C")
            is_g, is_t = -(block[number] == c"G"), -(block[number] == c"T")
            block[number] = is_a & a | is_c & c | is_g & g | is_t & t
            is_base[number] = is_a | is_c | is_g | is_t
        memcpy(out + first, block, BYTE_BLOCK)
        if ~(load_word(is_base) & load_word(is_base + 8)):
            for number in range(first, first + BYTE_BLOCK):
                out[number] = table[letters[number]]
        done += BYTE_BLOCK
    for number in range(done, size):
        out[number] = table[letters[number]]
