"""RePair (Larsson and Moffat, 2000) in rounds, over terminals that hold a word of letters.

A round replaces every pair that is more frequent than both pairs overlapping it. So it adds at
most one level to the grammar, and needs no priority queue. Symbol 0 separates and never pairs.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli._bits cimport scramble
from wheelermap_cli._vector cimport Vector, extend
from wheelermap_cli.construct._interner cimport Interner
from wheelermap_cli.index._fingerprint cimport multiply_add
from wheelermap_cli.index._slp cimport Symbol, left_of, right_of

import numpy as np

cdef int64_t MAX_LENGTH = 2**31 - 1


cdef class Grammar:
    cdef readonly Interner symbols

    def __init__(self):
        self.symbols = Interner()
        self.add(Symbol(0, 0, 0))

    cdef inline int64_t add(self, Symbol symbol) except -1 nogil:
        return self.symbols.intern(&symbol, sizeof(Symbol))

    cdef inline int64_t length(self, int64_t symbol) noexcept nogil:
        return (<Symbol*>self.symbols.data.data)[symbol].length

    cdef inline int64_t join(self, uint64_t left, uint64_t right) except -1 nogil:
        cdef int64_t left_length = self.length(left)
        return self.add(Symbol(left | right << 32, left_length + self.length(right), left_length))

    def terminals(
        self,
        const uint8_t[::1] dictionary,
        const int64_t[::1] starts,
        const int64_t[::1] owned,
        int64_t leaf_length,
    ):
        """The owned letters of every phrase as terminals, each phrase followed by symbol 0."""
        cdef Vector sequence = Vector(np.uint32)
        cdef int64_t phrase, start, end, size, offset, symbol
        cdef uint64_t letters
        with nogil:
            for phrase in range(owned.shape[0]):
                start, end = starts[phrase], starts[phrase] + owned[phrase]
                while start < end:
                    size, letters = min(leaf_length, end - start), 0
                    for offset in range(size):
                        letters |= <uint64_t>(dictionary[start + offset] - 1) << 2 * offset
                    symbol = self.add(Symbol(letters, size, 0))
                    (<uint32_t*>extend(sequence, 1))[0] = symbol
                    start += size
                (<uint32_t*>extend(sequence, 1))[0] = 0
        return sequence.array()

    def replace_pairs(self, uint32_t[::1] sequence, int64_t min_count):
        """One round, in place; returns the new length. The sequence must end with symbol 0."""
        cdef Interner pairs = Interner()
        cdef uint32_t[::1] pair_at = np.empty(len(sequence), np.uint32)
        cdef int64_t index, filled = 0, size = sequence.shape[0], pair
        cdef uint64_t before = 0, here
        with nogil:
            for index in range(size - 1):
                pair_at[index] = pairs.intern(&sequence[index], 8)
        pair_at[size - 1] = pairs.starts.size - 1
        cdef uint64_t[::1] priority = np.bincount(pair_at).view(np.uint64)
        cdef uint32_t[::1] rules = np.zeros(len(priority), np.uint32)
        with nogil:
            self.prioritise(<uint32_t*>pairs.data.data, priority, min_count)
            index = 0
            while index < size:
                pair = pair_at[index]
                here = priority[pair]
                if here and here >= before and here >= priority[pair_at[index + 1]]:
                    if not rules[pair]:
                        rules[pair] = self.join(sequence[index], sequence[index + 1])
                    sequence[filled], before = rules[pair], priority[pair_at[index + 1]]
                    index += 2
                else:
                    sequence[filled], before = sequence[index], here
                    index += 1
                filled += 1
        return filled

    cdef void prioritise(
        self, const uint32_t* pairs, uint64_t[::1] counts, uint64_t min_count
    ) noexcept nogil:
        """Turn counts into priorities: 0 forbids a pair, and a hash breaks ties."""
        cdef int64_t pair, last = counts.shape[0] - 1
        cdef uint64_t left, right
        for pair in range(last):
            left, right = pairs[2 * pair], pairs[2 * pair + 1]
            if left and right and counts[pair] >= min_count \
                    and self.length(left) + self.length(right) <= MAX_LENGTH:
                counts[pair] = counts[pair] << 32 | scramble(left | right << 32) >> 32
            else:
                counts[pair] = 0
        counts[last] = 0

    def fold(self, uint32_t[::1] sequence):
        """One symbol, of a balanced tree, for each stretch that symbol 0 ends."""
        cdef Vector roots = Vector(np.uint32)
        cdef int64_t start = 0, end, size, index
        cdef uint32_t* level
        with nogil:
            for end in range(sequence.shape[0]):
                if sequence[end]:
                    continue
                level, size = &sequence[start], end - start
                while size > 1:
                    for index in range(size // 2):
                        level[index] = self.join(level[2 * index], level[2 * index + 1])
                    if size % 2:
                        level[size // 2] = level[size - 1]
                    size = (size + 1) // 2
                (<uint32_t*>extend(roots, 1))[0] = level[0]
                start = end + 1
        return roots.array()


def measure(const Symbol[::1] symbols, uint64_t base):
    """Each symbol's fingerprint and height. Children come before their parents."""
    cdef uint64_t[::1] fingerprints = np.zeros(len(symbols), np.uint64)
    cdef uint64_t[::1] powers = np.ones(len(symbols), np.uint64)
    cdef uint8_t[::1] heights = np.zeros(len(symbols), np.uint8)
    cdef int64_t number, offset, left, right
    cdef uint64_t letter
    with nogil:
        for number in range(symbols.shape[0]):
            if symbols[number].left_length:
                left, right = left_of(&symbols[number]), right_of(&symbols[number])
                fingerprints[number] = multiply_add(
                    fingerprints[left], powers[right], fingerprints[right]
                )
                powers[number] = multiply_add(powers[left], powers[right], 0)
                heights[number] = 1 + max(heights[left], heights[right])
                continue
            for offset in range(symbols[number].length):
                letter = symbols[number].content >> 2 * offset & 3
                fingerprints[number] = multiply_add(fingerprints[number], base, letter + 1)
                powers[number] = multiply_add(powers[number], base, 0)
    return np.asarray(fingerprints), np.asarray(heights)
