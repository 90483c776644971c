"""Cuts the runs of the BWT into the move table that `index/text/_rlbwt.pxd` lays out."""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._rlbwt cimport (
    DOWN_SHIFT, LETTER_SHIFT, NEAREST_BITS, OFFSET_BITS, ROW_BLOCK_BITS, TARGET_SHIFT, Place, Rlbwt,
    last_place, length_of, letter_of, lf, narrow, numbered_place, place_number, settled,
)

import numpy as np

from wheelermap_cli.index.text import _rlbwt

cdef object END_ROWS = _rlbwt.END_ROWS


cdef enum:
    NO_THRESHOLD = -1  # the letter has no further run


@cython.final
cdef class _Queues:
    """Hands out the thresholds of each letter's runs, which arrive in chunks."""

    cdef list sources, chunks
    cdef const int64_t* fronts[4]
    cdef int64_t[4] left

    def __init__(self, sources):
        self.sources, self.chunks = [filter(len, chunks) for chunks in sources], [None] * 4

    cdef inline int64_t take(self, int64_t letter) except -2 nogil:
        if not self.left[letter]:
            with gil:
                self.refill(letter)
        cdef const int64_t* front = self.fronts[letter]
        self.fronts[letter], self.left[letter] = front + 1, self.left[letter] - 1
        return front[0]

    cdef refill(self, int64_t letter):
        cdef const int64_t[::1] chunk = next(self.sources[letter], np.full(1, NO_THRESHOLD))
        self.chunks[letter], self.fronts[letter], self.left[letter] = chunk, &chunk[0], len(chunk)


def cut_rows(runs, thresholds, int64_t max_length, write):
    """Calls `write` with chunks of rows that lack only their LF targets, and then the end rows.

    `runs` gives chunks of the runs' lengths and letters, and `thresholds[c]` chunks of the
    thresholds of letter c's runs. A row ends at every threshold, so that one bit per letter
    tells which way to jump from it.
    """
    cdef Vector rows = Vector(np.uint64)
    cdef const int64_t[::1] lengths, letters
    cdef int64_t run, own, letter, rank = 0, end, run_end, count = len(END_ROWS)
    cdef _Queues queues = _Queues(thresholds)
    cdef int64_t[4] ahead = [queues.take(0), queues.take(1), queues.take(2), queues.take(3)]
    cdef uint64_t down
    for lengths, letters in runs:
        with nogil:
            for run in range(lengths.shape[0]):
                own, run_end = letters[run], rank + lengths[run]
                if own != OTHER:
                    ahead[own] = queues.take(own)
                while rank < run_end:
                    end, down = min(run_end, rank + max_length), 0
                    for letter in range(4):
                        if letter != own and ahead[letter] != NO_THRESHOLD:
                            if ahead[letter] <= rank:
                                down |= 1 << letter
                            else:
                                end = min(end, ahead[letter])
                    (<uint64_t*>extend(rows, 1))[0] = (
                        end - rank | <uint64_t>own << LETTER_SHIFT | down << DOWN_SHIFT
                    )
                    rank = end
        write(rows.array())
        count, rows.size = count + rows.size, 0
    if count >= 1LL << (64 - TARGET_SHIFT):
        raise OverflowError(f"{1LL << (64 - TARGET_SHIFT):,} rows in its move table")
    write(END_ROWS)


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


def block_ranks(const uint64_t[::1] rows, zeros):
    """The first rank of every block of rows."""
    cdef int64_t[::1] ranks = zeros(np.int64, ((len(rows) - 1) >> ROW_BLOCK_BITS) + 1)
    cdef int64_t row, rank = 0
    with nogil:
        for row in range(rows.shape[0]):
            if row & ((1 << ROW_BLOCK_BITS) - 1) == 0:
                ranks[row >> ROW_BLOCK_BITS] = rank
            rank += length_of(rows[row])
    return np.asarray(ranks)


def nearest_rows(const uint64_t[::1] rows, zeros):
    """Per block of rows and letter: the nearest row above it, then the nearest below it.

    Where there is none, the entry is the first end row.
    """
    cdef int64_t count = len(rows) - len(END_ROWS), step, row, letter, row_block
    cdef int down
    table = zeros(np.int64, 8 * ((len(rows) >> NEAREST_BITS) + 1))
    table[:] = count
    cdef int64_t[:, :, ::1] nearest = table.reshape(-1, 2, 4)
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
    return table


def kmer_places(Rlbwt bwt not None, int k, zeros):
    """The first and last place of every k-mer, as numbers; rows 1 and 0 if it is absent.

    Each round puts every letter in front of the last round's strings.
    """
    cdef int64_t[:, ::1] shorter, longer = np.zeros((2, 1), np.int64)
    cdef int64_t kmer, letter
    cdef Place top, bottom
    longer[1, 0] = place_number(last_place(bwt, bwt.row_count - 1))
    for _ in range(k):
        shorter, longer = longer, zeros(np.int64, 8 * longer.shape[1]).reshape(2, -1)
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
