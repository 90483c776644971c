"""The three passes of a round of RePair: count the pairs of neighbours, choose some, replace them.

In `a b a b b b` the pair ab occurs twice, and ba and bb once each: two occurrences that overlap
cannot both be replaced, so only the left one counts. With X for ab, it becomes `X X b b`.

Pairs are numbered from 1. `pair_at[i]` is the pair of symbols i and i + 1, or 0 if they make none.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch, scramble
from wheelermap_cli.core._vector cimport Vector, extend

import numpy as np


cdef enum:
    AHEAD = 16  # places, for prefetching
    SLOTS_PER_PAIR = 4  # at least, so that the first probe mostly decides


cdef struct Pair:
    uint64_t symbols
    int64_t count


@cython.final
@cython.internal
cdef class PairTable:
    """Numbers pairs as they appear. The general Interner takes up to three times as long."""

    cdef Vector pairs  # after a dummy, for the places that have none
    cdef uint32_t[::1] slots

    def __init__(self, int64_t expected):
        self.pairs = Vector([("symbols", np.uint32, 2), ("count", np.int64)], expected)
        (<Pair*>extend(self.pairs, 1))[0] = Pair(0, 0)
        self.make_room(expected)

    cdef inline uint32_t* find(self, uint64_t symbols) noexcept nogil:
        """The pair's slot, or the free one where it belongs."""
        cdef int64_t slot = self.home(symbols)
        while self.slots[slot] and (<Pair*>self.pairs.data)[self.slots[slot]].symbols != symbols:
            slot = (slot + 1) & (self.slots.shape[0] - 1)
        return &self.slots[slot]

    cdef inline int64_t home(self, uint64_t symbols) noexcept nogil:
        return scramble(symbols) & (self.slots.shape[0] - 1)

    cdef inline int64_t number(self, uint64_t symbols) except -1 nogil:
        cdef uint32_t* slot = self.find(symbols)
        if slot[0]:
            return slot[0]
        slot[0] = self.pairs.size
        (<Pair*>extend(self.pairs, 1))[0] = Pair(symbols, 0)
        if SLOTS_PER_PAIR * self.pairs.size > self.slots.shape[0]:
            self.make_room(self.pairs.size)
        return self.pairs.size - 1

    cdef int make_room(self, int64_t pairs) except -1 nogil:
        cdef int64_t pair
        with gil:
            self.slots = np.zeros(SLOTS_PER_PAIR << int(pairs).bit_length(), np.uint32)
        for pair in range(1, self.pairs.size):
            self.find((<Pair*>self.pairs.data)[pair].symbols)[0] = pair
        return 0


def count_pairs(
    const uint32_t[::1] sequence,
    const uint8_t[::1] widths,
    int64_t max_width,
    uint32_t[::1] pair_at,
    int64_t expected,
):
    """Fill `pair_at`, and return the pairs' symbols and their counts, from pair 1 on.

    Two symbols make a pair if neither is the gap 0, and their widths add up to at most `max_width`.
    `expected` is a guess at the number of pairs.
    """
    cdef PairTable table = PairTable(expected)
    cdef int64_t place, last = sequence.shape[0] - 1
    cdef uint32_t left, right, pair, counted = 0
    with nogil:
        for place in range(last):
            prefetch(&table.slots[table.home(load_word(&sequence[min(place + AHEAD, last - 1)]))])
            left, right, pair = sequence[place], sequence[place + 1], 0
            if left and right and widths[left] + widths[right] <= max_width:
                pair = table.number(load_word(&sequence[place]))
            pair_at[place] = pair
            counted = pair if pair != counted else 0
            (<Pair*>table.pairs.data)[counted].count += 1
    pair_at[last:] = 0
    pairs = table.pairs.array()[1:]
    return pairs["symbols"], pairs["count"]


def find_unbeaten(const uint32_t[::1] pair_at, const int64_t[::1] ranks):
    """For each pair from 1 on, whether none of its occurrences overlaps a pair of higher rank."""
    unbeaten = np.ones(len(ranks), bool)
    cdef uint8_t[::1] flags = unbeaten.view(np.uint8)
    cdef int64_t place
    cdef uint32_t first, second
    with nogil:
        for place in range(1, pair_at.shape[0]):
            first, second = pair_at[place - 1], pair_at[place]
            if first and second and first != second:
                flags[(first if ranks[first - 1] < ranks[second - 1] else second) - 1] = False
    return unbeaten


def replace_pairs(uint32_t[::1] sequence, const uint32_t[::1] pair_at, const uint32_t[::1] symbols):
    """From the left, put `symbols[pair]` for each pair that has one. Returns the new length."""
    cdef int64_t place, length = 0
    cdef uint32_t symbol
    cdef bint is_taken = False  # as the second symbol of a replaced pair
    with nogil:
        for place in range(sequence.shape[0]):
            symbol = symbols[pair_at[place]]
            sequence[length] = max(symbol, sequence[place])  # a new symbol is the larger
            length += not is_taken
            is_taken = (symbol != 0) & (not is_taken)
    return length
