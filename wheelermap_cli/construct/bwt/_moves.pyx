"""Cuts the runs of the BWT into the move table that `index/text/_rlbwt.pxd` lays out."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._rlbwt cimport (
    DOWN_SHIFT, LETTER_SHIFT, NEAREST_BITS, OFFSET_BITS, ROW_BLOCK_BITS, TARGET_SHIFT, Place, Rlbwt,
    last_place, length_of, letter_of, lf, narrow, numbered_place, place_number, settled,
)

import numpy as np

from wheelermap_cli.index.text import _rlbwt

cdef object END_ROWS = _rlbwt.END_ROWS


def cut_rows(
    const int64_t[::1] lengths,
    const uint8_t[::1] letters,
    const int64_t[::1] thresholds,
    int64_t max_length,
):
    """Rows that lack only their LF targets, followed by the end rows.

    A row ends at every threshold, so that one bit per letter tells which way to jump from it.
    """
    cdef int64_t count = letters.shape[0], run, letter, rank = 0, end, run_end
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
            run_end = rank + lengths[run]
            while rank < run_end:
                end, down = min(run_end, rank + max_length), 0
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
        raise OverflowError(f"{1LL << (64 - TARGET_SHIFT):,} rows in its move table")
    for end_row in END_ROWS:
        (<uint64_t*>extend(rows, 1))[0] = end_row
    return rows.array()


def link_rows(uint64_t[::1] rows):
    """Fill in the LF targets. The rows of one letter map to consecutive ranks."""
    cdef int64_t count = len(rows) - len(END_ROWS), row, order, target = 0, offset = 0
    with nogil:
        for order in range(5):
            for row in range(count):
                if letter_of(rows[row]) != (order + OTHER) % 5:  # the separator sorts first
                    continue
                while offset >= length_of(rows[target]):
                    offset -= length_of(rows[target])
                    target += 1
                rows[row] |= <uint64_t>target << TARGET_SHIFT | offset << OFFSET_BITS
                offset += length_of(rows[row])


def block_ranks(const uint64_t[::1] rows):
    """The first rank of every block of rows."""
    cdef int64_t[::1] ranks = np.empty(((len(rows) - 1) >> ROW_BLOCK_BITS) + 1, np.int64)
    cdef int64_t row, rank = 0
    with nogil:
        for row in range(rows.shape[0]):
            if row & ((1 << ROW_BLOCK_BITS) - 1) == 0:
                ranks[row >> ROW_BLOCK_BITS] = rank
            rank += length_of(rows[row])
    return np.asarray(ranks)


def nearest_rows(const uint64_t[::1] rows):
    """Per block of rows and letter: the nearest row above it, then the nearest below it.

    Where there is none, the entry is the first end row.
    """
    cdef int64_t count = len(rows) - len(END_ROWS), step, row, letter, row_block
    cdef int down
    cdef int64_t[:, :, ::1] nearest = np.full(
        ((len(rows) >> NEAREST_BITS) + 1, 2, 4), count, np.int64
    )
    cdef int64_t[5] latest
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


def kmer_places(Rlbwt bwt not None, int k):
    """The first and last place of every k-mer, as numbers; rows 1 and 0 if it is absent.

    Each round puts every letter in front of the last round's strings.
    """
    cdef int64_t[:, ::1] shorter, longer = np.zeros((2, 1), np.int64)
    cdef int64_t kmer, letter
    cdef Place top, bottom
    longer[1, 0] = place_number(last_place(bwt, bwt.row_count - 1))
    for _ in range(k):
        shorter, longer = longer, np.zeros((2, 4 * longer.shape[1]), np.int64)
        with nogil:
            for kmer in range(longer.shape[1]):
                top = numbered_place(shorter[0, kmer >> 2])
                bottom = numbered_place(shorter[1, kmer >> 2])
                letter, longer[0, kmer] = kmer & 3, place_number(Place(1, 0))
                if top.row <= bottom.row and narrow(bwt, &top, &bottom, letter):
                    longer[0, kmer] = place_number(step(bwt, top))
                    longer[1, kmer] = place_number(step(bwt, bottom))
    return np.asarray(longer)


cdef inline Place step(Rlbwt bwt, Place place) noexcept nogil:
    return settled(bwt, lf(bwt, bwt.rows[place.row], place.offset))
