"""RePair (Larsson and Moffat, 2000) in rounds, over terminals that hold a word of letters.

A round replaces every pair that is more frequent than both pairs overlapping it. So it adds at
most one level to the grammar, and needs no priority queue. Symbol 0 separates and never pairs.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch, scaled, scramble
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.index.text._fingerprint cimport multiply_add
from wheelermap_cli.index.text._slp cimport Symbol, left_of, right_of

import numpy as np

cdef int64_t MAX_LENGTH = 2**31 - 1
cdef int64_t AHEAD = 16


cdef struct Pair:
    uint64_t symbols  # 0 in a free slot
    uint32_t count
    uint32_t rule


@cython.final
@cython.internal
cdef class PairCounts:
    """A hash table whose slots can be fetched ahead of time, as the pairs to come are known."""

    cdef Pair[::1] slots
    cdef int64_t used

    def __cinit__(self):
        self.slots = np.zeros(64, "u8,u4,u4")

    cdef inline Pair* home(self, const void* symbols) noexcept nogil:
        return &self.slots[scaled(scramble(load_word(symbols)), self.slots.shape[0])]

    cdef inline Pair* find(self, const void* symbols) noexcept nogil:
        """The slot of two neighbouring symbols; a free one if they were never added."""
        cdef Pair* slot = self.home(symbols)
        while slot.symbols and slot.symbols != load_word(symbols):
            slot = slot + 1 if slot < &self.slots[self.slots.shape[0] - 1] else &self.slots[0]
        return slot

    cdef inline int add(self, const uint32_t* symbols) except -1 nogil:
        cdef Pair* slot
        if symbols[0] and symbols[1]:
            slot = self.find(symbols)
            self.used += slot.count == 0
            slot.symbols, slot.count = load_word(symbols), slot.count + 1
            if 2 * self.used > self.slots.shape[0]:
                with gil:
                    self.grow()
        return 0

    cdef grow(self):
        cdef Pair[::1] old = self.slots
        cdef int64_t slot
        self.slots = np.zeros(2 * len(old), "u8,u4,u4")
        for slot in range(old.shape[0]):
            if old[slot].symbols:
                self.find(&old[slot].symbols)[0] = old[slot]


cdef inline uint64_t priority(const Pair* pair, int64_t min_count) noexcept nogil:
    """0 forbids a pair, and a hash breaks ties."""
    if pair.count < min_count:
        return 0
    return <uint64_t>pair.count << 32 | <uint32_t>scramble(pair.symbols)


cdef class Grammar:
    cdef readonly Interner symbols

    def __cinit__(self):
        self.symbols = Interner()
        self.add(Symbol(0, 0, 0))

    cdef inline int64_t add(self, Symbol symbol) except -1 nogil:
        return self.symbols.intern(&symbol, sizeof(Symbol))

    cdef inline int64_t length(self, int64_t symbol) noexcept nogil:
        return (<Symbol*>self.symbols.data.data)[symbol].length

    cdef inline bint can_join(self, int64_t left, int64_t right) noexcept nogil:
        return self.length(left) + self.length(right) <= MAX_LENGTH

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
        cdef PairCounts pairs = PairCounts()
        cdef int64_t index, symbol, filled = 0, last = sequence.shape[0] - 1
        cdef uint64_t before = 0, here = 0, after
        cdef Pair* pair
        cdef bint replaced = False
        with nogil:
            for index in range(last):
                prefetch(pairs.home(&sequence[min(index + AHEAD, last - 1)]))
                pairs.add(&sequence[index])
            after = priority(pairs.find(&sequence[0]), min_count)
            for index in range(last + 1):
                prefetch(pairs.home(&sequence[min(index + AHEAD, last - 1)]))
                before, here, after = here, after, 0
                if index + 1 < last:
                    after = priority(pairs.find(&sequence[index + 1]), min_count)
                if replaced:  # this symbol went into the rule before it
                    replaced = False
                    continue
                symbol = sequence[index]
                if here and here >= max(before, after):
                    pair = pairs.find(&sequence[index])
                    if not pair.rule and self.can_join(symbol, sequence[index + 1]):
                        pair.rule = self.join(symbol, sequence[index + 1])
                    symbol, replaced = pair.rule or symbol, pair.rule != 0
                sequence[filled] = symbol
                filled += 1
        return filled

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
