# A row of the move table is one word, from the lowest bit up:
#   11 length | 11 offset of LF in its target | 3 letter | 4 "jump down" per letter
#   | 2 "has a sample" at its first and at a later suffix | 33 target row

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.arrays._packed cimport Packed, Sorted, at, prefetch_value, value_at


cpdef enum:
    MAX_ROW_LENGTH = 2047
    TARGET_SHIFT = 31
    ROW_BLOCK_BITS = 3  # a cache line of rows has one stored rank

cdef enum:
    OFFSET_BITS = 11
    LETTER_SHIFT = 22
    DOWN_SHIFT = 25
    SAMPLED_SHIFT = 29
    NEAREST_BITS = 7  # how far the search for a letter scans before it asks the table
    LONG_SCAN = 32


cdef struct Place:
    # A rank, as a row and an offset. Fresh from LF, the offset may pass the row's end.
    int64_t row
    int64_t offset


cdef class Rlbwt:
    cdef object memory
    cdef const uint64_t* rows
    cdef Packed nearest
    cdef Sorted block_ranks
    cdef readonly int64_t row_count, size

    cdef Place place_of(self, int64_t rank) noexcept nogil
    cdef void places_of(self, const int64_t* ranks, Place* places, int64_t count) noexcept nogil


cdef inline int64_t length_of(uint64_t row) noexcept nogil:
    return row & MAX_ROW_LENGTH


cdef inline int64_t letter_of(uint64_t row) noexcept nogil:
    return row >> LETTER_SHIFT & 7


cdef inline uint64_t place_number(Place place) noexcept nogil:
    """A settled place as one number, in the order of the ranks."""
    return place.row << OFFSET_BITS | place.offset


cdef inline Place numbered_place(uint64_t number) noexcept nogil:
    return Place(number >> OFFSET_BITS, number & MAX_ROW_LENGTH)


cdef inline Place lf(Rlbwt bwt, uint64_t row, int64_t offset) noexcept nogil:
    return Place(
        min(<int64_t>(row >> TARGET_SHIFT), bwt.row_count),
        offset + (row >> OFFSET_BITS & MAX_ROW_LENGTH),
    )


cdef inline void prefetch_row(Rlbwt bwt, int64_t row) noexcept nogil:
    """With the rows that settling is likely to reach."""
    prefetch(bwt.rows + row)
    prefetch(bwt.rows + row + 2)


cdef inline int64_t rank_of(Rlbwt bwt, Place place) noexcept nogil:
    cdef int64_t row, block = place.row >> ROW_BLOCK_BITS
    cdef int64_t rank = value_at(bwt.block_ranks, block) + place.offset
    for row in range(block << ROW_BLOCK_BITS, place.row):
        rank += length_of(bwt.rows[row])
    return rank


cdef inline void prefetch_rank(Rlbwt bwt, int64_t row) noexcept nogil:
    prefetch(bwt.rows + row)
    prefetch_value(bwt.block_ranks, row >> ROW_BLOCK_BITS)


cdef inline Place settled(Rlbwt bwt, Place place) noexcept nogil:
    """The same rank, with an offset inside its row. The end rows stop the scan."""
    cdef int64_t limit = place.row + LONG_SCAN
    while place.offset >= length_of(bwt.rows[place.row]):
        place.offset -= length_of(bwt.rows[place.row])
        place.row += 1
        if place.row == limit:
            return bwt.place_of(rank_of(bwt, place))
    place.row = min(place.row, bwt.row_count)
    return place


cdef inline int64_t nearest_row(Rlbwt bwt, int64_t row, int64_t letter, bint down) noexcept nogil:
    """The closest row with the letter, from `row` on in one direction; else the first end row."""
    cdef int64_t stride = 1 if down else -1, row_block = row >> NEAREST_BITS
    cdef int64_t stop = (row_block << NEAREST_BITS) - 1
    if down:
        stop = min((row_block + 1) << NEAREST_BITS, bwt.row_count + 1)
    while row != stop:
        if letter_of(bwt.rows[row]) == letter:
            return row
        row += stride
    return min(at(bwt.nearest, 8 * row_block + 4 * down + letter), bwt.row_count)


cdef inline Place last_place(Rlbwt bwt, int64_t row) noexcept nogil:
    return Place(row, (length_of(bwt.rows[row]) - 1) & MAX_ROW_LENGTH)


cdef inline bint narrow(Rlbwt bwt, Place* top, Place* bottom, int64_t letter) noexcept nogil:
    """Move settled places inwards to the first and last with the letter; False if none has it."""
    if letter_of(bwt.rows[top.row]) != letter:
        top[0] = Place(nearest_row(bwt, top.row, letter, True), 0)
        if top.row > bottom.row:
            return False
    if letter_of(bwt.rows[bottom.row]) != letter:
        bottom[0] = last_place(bwt, nearest_row(bwt, bottom.row, letter, False))
    return True
