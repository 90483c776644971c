"""The three passes of a round of RePair: count the pairs of neighbours, choose some, replace them.

In `a b a b b b` the pair ab occurs twice, and ba and bb once each: two occurrences that overlap
cannot both be replaced, so only the left one counts. With X for ab, it becomes `X X b b`.

Pairs are numbered from 1. `pair_at[i]` is the pair of symbols i and i + 1, or 0 if they make none.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._vector cimport Vector, push

import numpy as np


cdef struct Follower:
    # What came after a symbol last time. In haplotypes it mostly does again, which spares hashing.
    uint32_t symbol
    uint32_t pair


def count_pairs(
    const uint32_t[::1] sequence,
    const uint8_t[::1] widths,
    int64_t max_width,
    uint32_t[::1] pair_at,
):
    """Fill `pair_at`, and return the pairs' symbols and their counts, from pair 1 on.

    Two symbols make a pair if neither is the gap 0, and their widths add up to at most `max_width`.
    """
    cdef Interner pairs = Interner()
    cdef Vector counts = Vector(np.int64)
    cdef Follower[::1] followers = np.zeros(len(widths), "u4,u4")
    cdef Follower* follower
    cdef int64_t place
    cdef uint32_t left, right, counted = 0
    with nogil:
        push(counts, 0)
        for place in range(sequence.shape[0] - 1):
            left, right = sequence[place], sequence[place + 1]
            follower = &followers[left]
            if follower.symbol != right:
                follower[0] = Follower(right, 0)
                if left and right and widths[left] + widths[right] <= max_width:
                    follower.pair = pairs.look_up(&sequence[place], 2 * sizeof(uint32_t)) + 1
                    if follower.pair == counts.size:
                        push(counts, 0)
            pair_at[place] = follower.pair
            counted = follower.pair if follower.pair != counted else 0
            (<int64_t*>counts.data)[counted] += 1
    pair_at[len(sequence) - 1:] = 0
    return pairs.data.array().view(np.uint32).reshape(-1, 2), counts.array()[1:]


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
