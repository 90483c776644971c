# A row's `move` has, from the lowest bit up:  11 length | 11 offset in its target | the target row.
# Its `letters` have 5 bits for their number, 1 for ONE_TAG, and then two each, the leftmost lowest.

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch
from wheelermap_cli.index.arrays._packed cimport Packed, at
from wheelermap_cli.index.text._rlbwt cimport (
    MAX_ROW_LENGTH, OFFSET_BITS, Place, numbered_place, place_number,
)


cpdef enum:
    LONGEST_LEAP = 24
    MAX_LANDING_K = 10
    LEAP_BLOCK_BITS = 3  # so many rows of the move table share an entry of the directory

cdef enum:
    ONE_TAG = 1 << 5  # its suffixes share their tag, and so they do after any part of the leap
    LETTERS_SHIFT = 6


cdef struct Candidates:
    # Rows of the leap table, of which one may hold a given suffix.
    int64_t first
    int64_t last


cdef struct LeapRows:
    # The first two columns of the table, for loops that bound their rows themselves.
    const uint8_t* data
    int64_t stride
    int64_t last
    int64_t move_bit
    uint64_t letters_mask
    uint64_t move_mask


@cython.final
cdef class Leaps:
    cdef const uint8_t[::1] landings
    cdef Packed letters, moves, places, positions, directory
    cdef LeapRows rows
    cdef int64_t k, move_rows


cdef inline bint is_landing(const uint8_t* landings, uint64_t kmer) noexcept nogil:
    return landings[kmer >> 3] >> (kmer & 7) & 1


cdef inline int64_t letter_count(uint64_t letters) noexcept nogil:
    return letters & (ONE_TAG - 1)


cdef inline Place leap_target(uint64_t move, int64_t offset) noexcept nogil:
    return Place(move >> 2 * OFFSET_BITS, offset + (move >> OFFSET_BITS & MAX_ROW_LENGTH))


cdef inline uint64_t letters_in(const LeapRows* table, int64_t row) noexcept nogil:
    cdef uint64_t bit = row * table.stride
    return load_word(table.data + (bit >> 3)) >> (bit & 7) & table.letters_mask


cdef inline uint64_t move_in(const LeapRows* table, int64_t row) noexcept nogil:
    cdef uint64_t bit = row * table.stride + table.move_bit
    return load_word(table.data + (bit >> 3)) >> (bit & 7) & table.move_mask


cdef inline void prefetch_leap(const LeapRows* table, int64_t row) noexcept nogil:
    """With the next row, which settling may reach."""
    cdef const uint8_t* first = table.data + (row * table.stride >> 3)
    prefetch(first)
    prefetch(first + 40)


cdef inline Candidates candidates_for(Leaps leaps, int64_t move_row) noexcept nogil:
    cdef int64_t block = move_row >> LEAP_BLOCK_BITS
    return Candidates(at(leaps.directory, block), at(leaps.directory, block + 1) - 1)


cdef inline bint to_leap_place(Leaps leaps, Candidates rows, Place* place) noexcept nogil:
    """From a settled place of the move table; False if its suffix is no landing."""
    cdef int64_t half, row = rows.first, size = rows.last + 1 - row, number = place_number(place[0])
    while size > 1:
        half = size >> 1
        row += half & -<int64_t>(at(leaps.places, row + half) <= number)
        size -= half
    number -= at(leaps.places, row)
    if not 0 <= number < at(leaps.moves, row) & MAX_ROW_LENGTH:
        return False
    place[0] = Place(row, number)
    return True


cdef inline Place to_move_place(Leaps leaps, Place place) noexcept nogil:
    """Neither place need be settled."""
    cdef Place first = numbered_place(at(leaps.places, place.row))
    return Place(min(first.row, leaps.move_rows), first.offset + place.offset)
