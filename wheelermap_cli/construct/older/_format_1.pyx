"""Reads the text and its tags back out of an index of format 1 (see docs/index-bundle.md).

Like a query, this bounds every value that it takes from the arrays.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.index.arrays._packed cimport Packed, Sorted, at, predecessor, value_at

import numpy as np


cdef enum:
    MAX_HEIGHT = 192
    MAX_ROW_LENGTH = 8191


def items_of(Packed array not None):
    """Of an array of steps or symbols, which are below 2^32."""
    cdef uint32_t[::1] items = np.empty(array.count, np.uint32)
    cdef int64_t index
    for index in range(array.count):
        items[index] = at(array, index)
    return np.asarray(items)


def values_of(Sorted array not None):
    cdef int64_t[::1] values = np.empty(array.count, np.int64)
    cdef int64_t index
    for index in range(array.count):
        values[index] = value_at(array, index)
    return np.asarray(values)


cdef class BinaryGrammar:
    """The text as format 1 has it: a list of symbols, each a pair of symbols or a few letters."""

    cdef const uint64_t[::1] symbols
    cdef Packed top
    cdef Sorted top_starts

    def __init__(self, arrays):
        self.symbols, self.top = arrays.plain("slp/symbols", np.uint64), arrays.packed("slp/top")
        self.top_starts = arrays.sorted("slp/top_starts", len(self.top))

    def text(self, int64_t length):
        cdef uint8_t[::1] letters = np.full(length + 1, OTHER, np.uint8)
        with nogil:
            self.copy(0, length, &letters[0])
        return np.asarray(letters[:length])

    def segments(self, const uint32_t[::1] steps, const int64_t[::1] starts):
        """The letters of each segment, from the first step on it. The starts must rise from 0."""
        cdef uint8_t[::1] bases = np.full(starts[len(starts) - 1], OTHER, np.uint8)
        cdef uint8_t[::1] seen = np.zeros(len(starts) - 1, np.uint8)
        cdef int64_t number, segment, size, position = 0
        with nogil:
            for number in range(steps.shape[0]):
                segment = min(steps[number] >> 1, seen.shape[0] - 1)
                size = starts[segment + 1] - starts[segment]
                if not seen[segment]:
                    seen[segment] = True
                    self.copy(position, position + size, &bases[starts[segment]])
                    if steps[number] & 1:
                        reverse_complement(&bases[starts[segment]], size)
                position += size
        return np.asarray(bases)

    cdef void copy(self, int64_t start, int64_t end, uint8_t* out) noexcept nogil:
        """Write the letters start:end. Where the text has a gap, `out` stays as it is."""
        cdef int64_t top = predecessor(self.top_starts, min(start, self.top_starts.last))
        while top < self.top.count and value_at(self.top_starts, top) < end:
            self.expand(
                at(self.top, top), value_at(self.top_starts, top) - start, out, end - start, 0
            )
            top += 1

    cdef void expand(
        self, uint64_t symbol, int64_t place, uint8_t* out, int64_t size, int depth
    ) noexcept nogil:
        """Write the symbol's letters from `out[place]` on, as far as they fall within 0:size."""
        if symbol >= <uint64_t>self.symbols.shape[0] // 2 or depth > MAX_HEIGHT:
            return
        cdef uint64_t content = self.symbols[2 * symbol]
        cdef int64_t length = <uint32_t>self.symbols[2 * symbol + 1], index
        cdef int64_t left_length = self.symbols[2 * symbol + 1] >> 32
        if place >= size or place + length <= 0:
            return
        if left_length:
            self.expand(<uint32_t>content, place, out, size, depth + 1)
            self.expand(content >> 32, place + left_length, out, size, depth + 1)
            return
        for index in range(max(0, -place), min(length, size - place, 32)):
            out[place + index] = content >> 2 * index & 3


cdef void reverse_complement(uint8_t* letters, int64_t size) noexcept nogil:
    cdef int64_t index
    for index in range(size // 2):
        letters[index], letters[size - 1 - index] = letters[size - 1 - index], letters[index]
    for index in range(size):
        letters[index] ^= 3 if letters[index] < OTHER else 0


def tag_changes(arrays, const int64_t[::1] starts, const int64_t[::1] ends):
    """A table of position and tag, in no order: where each stretch of one tag starts.

    `starts` and `ends` bound the text's first fragments. The end of fragment f has rank f, and LF
    leads from there through its letters, backwards.
    """
    cdef const uint64_t[::1] rows = arrays.plain("rlbwt/rows", np.uint64)
    cdef const int64_t[::1] row_ranks = np.append(
        0, np.cumsum(np.asarray(rows) & MAX_ROW_LENGTH, dtype=np.int64)
    )
    cdef Packed tags = arrays.packed("tag_runs/tags")
    cdef Sorted run_starts = arrays.sorted("tag_runs/starts", len(tags) + 1)
    cdef int64_t untagged = arrays.attributes["counts"]["n"] - run_starts.last
    cdef int64_t fragment, position, rank, row, run, tag, later_tag
    cdef int64_t last_row = len(rows) - 1, end_row = 0
    cdef Vector changes = Vector(np.int64)
    arrays.require(len(rows) > 0 and len(starts) == len(ends), "rlbwt/rows")
    with nogil:
        for fragment in range(ends.shape[0]):
            while end_row < last_row and row_ranks[end_row + 1] <= fragment:
                end_row += 1
            rank, row, later_tag = fragment, end_row, -1
            for position in range(ends[fragment] - 1, starts[fragment] - 1, -1):
                rank += (rows[row] >> 13 & MAX_ROW_LENGTH) - row_ranks[row]
                row = min(<int64_t>(rows[row] >> 33), last_row)
                rank += row_ranks[row]
                while row < last_row and row_ranks[row + 1] <= rank:
                    row += 1
                run = predecessor(run_starts, max(0, min(rank - untagged, run_starts.last)))
                tag = at(tags, run)
                if tag != later_tag:
                    push(changes, position)
                    push(changes, tag)
                    later_tag = tag
                (<int64_t*>changes.data)[changes.size - 2] = position
    return changes.array().reshape(-1, 2)
