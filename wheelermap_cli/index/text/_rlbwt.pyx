"""The run-length BWT as a move table (Nishimoto and Tabei, 2021).

LF takes a suffix to the one that starts a letter earlier. A step of it reads one word, and then
scans forward to the row that holds the result. Space: a word per row, and about 1.1 rows per run.
"""

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.arrays._packed cimport (
    nearby, predecessor, prefetch_directory, prefetch_value, value_at,
)

import numpy as np

# They have no letter, and are long enough to end any scan.
END_ROWS = np.full(3, MAX_ROW_LENGTH | 7 << LETTER_SHIFT, np.uint64)


cdef class Rlbwt:
    def __init__(self, arrays):
        table = arrays.plain("rlbwt/rows", np.uint64)
        count = len(table)
        self.row_count, self.size = count - len(END_ROWS), arrays.attributes["counts"]["n"]
        arrays.require(
            self.row_count > 0 and np.array_equal(table[self.row_count:], END_ROWS), "rlbwt/rows"
        )
        cdef const uint64_t[::1] rows = table
        self.memory, self.rows = rows, &rows[0]
        self.nearest = arrays.packed("rlbwt/nearest", 8 * ((count >> NEAREST_BITS) + 1))
        self.block_ranks = arrays.sorted("rlbwt/block_ranks", ((count - 1) >> ROW_BLOCK_BITS) + 1)

    cdef Place place_of(self, int64_t rank) noexcept nogil:
        cdef Place place
        self.places_of(&rank, &place, 1)
        return place

    cdef void places_of(self, const int64_t* ranks, Place* places, int64_t count) noexcept nogil:
        cdef int64_t number, block, last = self.block_ranks.last
        cdef Place place
        for number in range(count):
            prefetch_directory(self.block_ranks, ranks[number])
        for number in range(count):
            prefetch_value(self.block_ranks, nearby(self.block_ranks, ranks[number]))
        for number in range(count):
            block = predecessor(self.block_ranks, max(0, min(ranks[number], last)))
            places[number] = Place(
                min(block << ROW_BLOCK_BITS, self.row_count),
                ranks[number] - value_at(self.block_ranks, block),
            )
            prefetch(self.rows + places[number].row)
        for number in range(count):
            place = places[number]
            while place.row < self.row_count and place.offset >= length_of(self.rows[place.row]):
                place.offset -= length_of(self.rows[place.row])
                place.row += 1
            places[number] = Place(place.row, place.offset & MAX_ROW_LENGTH)

    def letter_and_lf(self, int64_t rank):
        """BWT[rank], with 4 for a separator, and LF[rank]."""
        if not 0 <= rank < self.size:
            raise IndexError(rank)
        cdef Place place = self.place_of(rank)
        cdef uint64_t row = self.rows[place.row]
        return letter_of(row), rank_of(self, settled(self, lf(self, row, place.offset)))

    def absent_letters(self):
        """The codes of the bases that the text lacks. Like N, they can match nothing."""
        return [code for code in range(4) if nearest_row(self, 0, code, True) == self.row_count]
