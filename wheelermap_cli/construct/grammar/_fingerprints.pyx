"""Fingerprints a stored grammar: its rules, and every prefix of its text.

The stored form does not say where a rule ends, but its parent gives its length. So the work goes
from the top down, and each rule is done when it is first met.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.index.arrays._layers cimport (
    GAP, MAX_CHILDREN, Cursor, Layer, Layers, child_end, child_symbol, move_to_top,
)
from wheelermap_cli.index.text._fingerprint cimport multiply_add, power

import numpy as np


cdef uint64_t GAP_FINGERPRINT = 5  # a letter that no pattern has


@cython.final
cdef class Fingerprints:
    def __init__(self, arrays, uint64_t base, zeros):
        cdef uint64_t[::1] rows
        cdef int64_t byte, shift
        self.grammar, self.leaves = Layers(arrays, "slp"), arrays.plain("slp/leaves", np.uint8)
        self.base, self.base_to_four = base, power(base, 4)
        for byte in range(256):
            for shift in range(0, 8, 2):
                self.of_byte[byte] = multiply_add(self.of_byte[byte], base, (byte >> shift & 3) + 1)
        self.of_children, self.memory = [], []
        for layer, (symbols, _) in enumerate(self.grammar.tables):
            self.memory.append(zeros(np.uint64, len(symbols)))
            rows = self.memory[layer]
            self.running[layer] = &rows[0]
            if layer:  # leaves are compared letter by letter, so an index stores none of theirs
                self.of_children.append(zeros(np.uint64, len(symbols)))
                rows = self.of_children[layer - 1]
                self.own[layer] = &rows[0]
        self.before_top = self.top_prefixes = zeros(np.uint64, self.grammar.top.count + 1)

    def pass_top(self, int64_t first, int64_t stop):
        """Go on through these symbols of the top rule."""
        cdef Cursor cursor
        cdef int64_t top, size
        with nogil:
            for top in range(first, min(stop, self.grammar.top.count)):
                move_to_top(self.grammar, &cursor, top)
                size = cursor.end - cursor.start
                self.before_top[top + 1] = multiply_add(
                    self.before_top[top],
                    power(self.base, size),
                    self.of_symbol(cursor.height, cursor.symbol, size),
                )

    cdef uint64_t of_symbol(self, int64_t height, int64_t symbol, int64_t size) noexcept nogil:
        if symbol == GAP:
            return GAP_FINGERPRINT
        if not height:
            return self.extended(0, symbol, size)
        cdef const Layer* layer = &self.grammar.layers[height - 1]
        cdef uint64_t* running = self.running[height - 1]
        cdef int64_t row, first = min(symbol, layer.last_rule), last = first, start = 0, end
        cdef uint64_t child, fingerprint = 0
        while child_end(layer, last) < size and last < first + MAX_CHILDREN - 1:
            last += 1
        if running[last]:
            return running[last]
        for row in range(first, last + 1):
            end = child_end(layer, row)
            child = self.of_symbol(height - 1, child_symbol(layer, row), end - start)
            if height > 1:
                self.own[height - 1][row] = child
            fingerprint = multiply_add(fingerprint, power(self.base, end - start), child)
            running[row], start = fingerprint, end
        return fingerprint

    cdef uint64_t extended(
        self, uint64_t fingerprint, int64_t letter, int64_t count
    ) noexcept nogil:
        """By so many letters of the leaves."""
        cdef int64_t byte, end = min(letter + count, 4 * self.leaves.shape[0])
        while letter < end:
            byte = self.leaves[letter >> 2]
            if letter & 3 == 0 and letter + 4 <= end:
                fingerprint = multiply_add(fingerprint, self.base_to_four, self.of_byte[byte])
                letter += 4
            else:
                byte >>= 2 * (letter & 3)
                fingerprint = multiply_add(fingerprint, self.base, (byte & 3) + 1)
                letter += 1
        return fingerprint

    cdef uint64_t before(self, int64_t position) noexcept nogil:
        """Of the text up to a letter, or up to the start of a gap."""
        cdef Cursor cursor
        cdef int64_t layer, start, passed
        self.grammar.seek(&cursor, &position, 1)
        cdef uint64_t fingerprint = self.before_top[cursor.top]
        if cursor.symbol == GAP:
            return fingerprint
        for layer in range(self.grammar.height - 1, -1, -1):
            start = cursor.rules[layer - 1].start if layer else cursor.start
            passed = start - cursor.rules[layer].start
            if passed:
                fingerprint = multiply_add(
                    fingerprint,
                    power(self.base, passed),
                    self.running[layer][cursor.rules[layer].row - 1],
                )
        return self.extended(fingerprint, cursor.symbol, position - cursor.start)
