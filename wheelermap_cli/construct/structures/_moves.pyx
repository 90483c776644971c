"""Cuts the runs of the BWT into the rows of a move table; `index/_rlbwt.pxd` has the layout."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._rlbwt cimport (
    DOWN_SHIFT, LETTER_SHIFT, NEAREST_BITS, OFFSET_SHIFT, ROW_BLOCK_BITS, TARGET_SHIFT,
    length_of, letter_of,
)

import numpy as np

from wheelermap_cli.index.text import _rlbwt

cdef object END_ROWS = _rlbwt.END_ROWS


def cut_rows(
    const int64_t[::1] starts,
    const uint8_t[::1] letters,
    const int64_t[::1] thresholds,
    int64_t max_length,
):
    """Rows that lack only their LF targets, followed by the end rows.

    A row ends at every threshold, so that one bit per letter tells which way to jump from it.
    """
    cdef int64_t count = letters.shape[0], run, letter, rank, end
    cdef Vector rows = Vector(np.uint64, 2 * count)
    cdef int64_t[4] following = [0, 0, 0, 0]  # the next run of each letter
    cdef uint64_t down
    with nogil:
        for run in range(count):
            for letter in range(4):
                while following[letter] < count and (
                    following[letter] <= run or letters[following[letter]] != letter
                ):
                    following[letter] += 1
            rank = starts[run]
            while rank < starts[run + 1]:
                end, down = min(starts[run + 1], rank + max_length), 0
                for letter in range(4):
                    if letter != letters[run] and following[letter] < count:
                        if thresholds[following[letter]] <= rank:
                            down |= 1 << letter
                        else:
                            end = min(end, thresholds[following[letter]])
                (<uint64_t*>extend(rows, 1))[0] = (
                    end - rank | <uint64_t>letters[run] << LETTER_SHIFT | down << DOWN_SHIFT
                )
                rank = end
    if rows.size + len(END_ROWS) >= 1LL << (64 - TARGET_SHIFT):
        raise OverflowError("rows of the move table")
    return np.concatenate([rows.array(), END_ROWS])


def link_rows(uint64_t[::1] rows):
    """Fill in the LF targets. The rows of one letter map to consecutive ranks."""
    cdef int64_t count = len(rows) - len(END_ROWS), row, order, target = 0, offset = 0
    with nogil:
        for order in range(5):
            for row in range(count):
                if letter_of(rows[row]) != (order + 4) % 5:  # the separator sorts first
                    continue
                while offset >= length_of(rows[target]):
                    offset -= length_of(rows[target])
                    target += 1
                rows[row] |= <uint64_t>target << TARGET_SHIFT | offset << OFFSET_SHIFT
                offset += length_of(rows[row])


def sample_rows(const uint64_t[::1] rows):
    """The first rank and the run of every block of rows."""
    cdef int64_t row, rank = 0, run = 0, blocks = ((len(rows) - 1) >> ROW_BLOCK_BITS) + 1
    cdef int64_t[::1] ranks = np.empty(blocks, np.int64), runs = np.empty(blocks, np.int64)
    with nogil:
        for row in range(rows.shape[0]):
            run += row > 0 and letter_of(rows[row]) != letter_of(rows[row - 1])
            if row & ((1 << ROW_BLOCK_BITS) - 1) == 0:
                ranks[row >> ROW_BLOCK_BITS], runs[row >> ROW_BLOCK_BITS] = rank, run
            rank += length_of(rows[row])
    return np.asarray(ranks), np.asarray(runs)


def nearest_rows(const uint64_t[::1] rows):
    """Per block of rows and letter: the nearest row above it, then the nearest below it.

    Where there is none, the entry is the first end row.
    """
    cdef int64_t count = len(rows) - len(END_ROWS), step, row, letter, row_block
    cdef int down
    cdef uint32_t[:, :, ::1] nearest = np.full(
        ((len(rows) >> NEAREST_BITS) + 1, 2, 4), count, np.uint32
    )
    cdef uint32_t[5] latest
    with nogil:
        for down in range(2):
            latest[:] = [count, count, count, count, count]
            row_block = -1
            for step in range(count):
                row = count - 1 - step if down else step
                if row >> NEAREST_BITS != row_block:
                    row_block = row >> NEAREST_BITS
                    for letter in range(4):
                        nearest[row_block, down, letter] = latest[letter]
                latest[letter_of(rows[row])] = row
    return np.asarray(nearest).ravel()
