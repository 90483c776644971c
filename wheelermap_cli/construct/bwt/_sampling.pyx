"""Chooses the boundaries to sample, and files them under the rows of the move table."""

cimport cython
from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.index.text._rlbwt cimport ROW_BLOCK_BITS, SAMPLED_SHIFT, Place, length_of
from wheelermap_cli.index.text._samples cimport sample_key

import numpy as np


@cython.final
cdef class Buckets:
    """Gives each of a series of positions a slot, so that those of a stretch of text lie together.

    The series is first counted. It gets the same slots again after each `rewind`.
    """

    cdef int64_t[::1] counts, cursors
    cdef int64_t span

    def __init__(self, int64_t text_length, int64_t span):
        if not 0 < span <= 1LL << 32:
            raise ValueError("an offset in a bucket must fit 32 bits")
        self.span, self.counts = span, np.zeros(text_length // span + 1, np.int64)

    def count(self, const int64_t[::1] positions):
        cdef int64_t number
        with nogil:
            for number in range(positions.shape[0]):
                self.counts[self.bucket_of(positions[number])] += 1

    def bounds(self):
        return np.append(0, np.cumsum(self.counts))

    def rewind(self):
        self.cursors = self.bounds()

    def put_offsets(self, const int64_t[::1] positions, uint32_t[::1] slots):
        cdef int64_t number, bucket
        with nogil:
            for number in range(positions.shape[0]):
                bucket = self.bucket_of(positions[number])
                slots[self.cursors[bucket]] = positions[number] - bucket * self.span
                self.cursors[bucket] += 1

    def marked(self, const int64_t[::1] positions, const uint32_t[::1] slots):
        """The indexes of the positions whose slots are not 0."""
        cdef int64_t[::1] found = np.empty(len(positions) + 1, np.int64)
        cdef int64_t number, bucket, count = 0
        with nogil:
            for number in range(positions.shape[0]):
                bucket, found[count] = self.bucket_of(positions[number]), number
                count += slots[self.cursors[bucket]] != 0
                self.cursors[bucket] += 1
        return np.asarray(found[:count])

    cdef inline int64_t bucket_of(self, uint64_t position) noexcept nogil:
        return min(position // <uint64_t>self.span, <uint64_t>self.counts.shape[0] - 1)


def mark_window_firsts(uint32_t[::1] offsets, uint32_t rate, uint32_t windows):
    """Replace each offset by whether none in its window of `rate` is less."""
    cdef uint8_t[::1] least = np.full(windows, rate, np.uint8)
    cdef int64_t number
    cdef uint32_t window
    with nogil:
        for number in range(offsets.shape[0]):
            window = min(offsets[number] // rate, windows - 1)
            least[window] = min(least[window], offsets[number] - window * rate)
        for number in range(offsets.shape[0]):
            window = min(offsets[number] // rate, windows - 1)
            offsets[number] = least[window] == offsets[number] - window * rate


cdef class SampleFiler:
    """Takes rising ranks, sets their rows' flags, and counts them per block of rows."""

    cdef uint64_t[::1] rows
    cdef readonly object block_counts
    cdef int64_t row, row_rank

    def __init__(self, rows, zeros):
        self.rows = rows
        self.block_counts = zeros(np.int32, ((len(rows) - 1) >> ROW_BLOCK_BITS) + 1)

    def keys(self, const int64_t[::1] ranks):
        cdef int64_t[::1] keys = np.empty(len(ranks), np.int64)
        cdef int32_t[::1] counts = self.block_counts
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
