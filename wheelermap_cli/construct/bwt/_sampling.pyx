"""Files samples under the rows of the move table that hold their ranks."""

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.index.text._rlbwt cimport ROW_BLOCK_BITS, SAMPLED_SHIFT, Place, length_of
from wheelermap_cli.index.text._samples cimport sample_key

import numpy as np


cdef class SampleFiler:
    """Takes rising ranks, sets their rows' flags, and counts them per block of rows."""

    cdef uint64_t[::1] rows
    cdef readonly object block_counts
    cdef int64_t row, row_rank

    def __init__(self, rows):
        self.rows = rows
        self.block_counts = np.zeros(((len(rows) - 1) >> ROW_BLOCK_BITS) + 1, np.int64)

    def keys(self, const int64_t[::1] ranks):
        cdef int64_t[::1] keys = np.empty(len(ranks), np.int64), counts = self.block_counts
        cdef int64_t number, offset
        with nogil:
            for number in range(ranks.shape[0]):
                while ranks[number] - self.row_rank >= length_of(self.rows[self.row]):
                    self.row_rank += length_of(self.rows[self.row])
                    self.row += 1
                offset = ranks[number] - self.row_rank
                self.rows[self.row] |= 1ULL << SAMPLED_SHIFT + (offset > 0)
                counts[self.row >> ROW_BLOCK_BITS] += 1
                keys[number] = sample_key(Place(self.row, offset))
        return np.asarray(keys)
