"""The run-length BWT as a move table (Nishimoto and Tabei, 2021), with suffix-array samples.

A step of LF reads one word and then scans forward to the row that holds the result. Space: a word
per row, with about 1.1 rows per run, and two samples per run.
"""

from libc.stdint cimport int64_t, uint32_t, uint64_t

from wheelermap_cli.index.arrays._packed cimport predecessor, value_at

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
        cdef const uint32_t[::1] nearest = arrays.plain(
            "rlbwt/nearest", np.uint32, 8 * ((count >> NEAREST_BITS) + 1)
        )
        self.memory, self.rows, self.nearest = (rows, nearest), &rows[0], &nearest[0]
        blocks = ((count - 1) >> ROW_BLOCK_BITS) + 1
        self.block_ranks = arrays.sorted("rlbwt/block_ranks", blocks)
        self.block_runs = arrays.packed("rlbwt/block_runs", blocks)
        self.samples = arrays.packed("rlbwt/samples", 2 * arrays.attributes["counts"]["r"])

    cdef Place place_of(self, int64_t rank) noexcept nogil:
        cdef int64_t block = predecessor(self.block_ranks, min(rank, self.block_ranks.last))
        cdef Place place = Place(
            min(block << ROW_BLOCK_BITS, self.row_count), rank - value_at(self.block_ranks, block)
        )
        while place.row < self.row_count and place.offset >= length_of(self.rows[place.row]):
            place.offset -= length_of(self.rows[place.row])
            place.row += 1
        place.offset &= MAX_ROW_LENGTH
        return place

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
