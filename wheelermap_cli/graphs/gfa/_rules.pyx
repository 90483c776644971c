"""Expands the Q rules of a grammar-compressed GFA, measuring before it allocates."""

from libc.stdint cimport int64_t, uint32_t
from libc.string cimport memcpy

import numpy as np

cdef enum:
    UNSEEN = 0
    OPEN = -1

# Sums stop growing here, so that a rule that doubles a hundred times overflows nothing.
cdef int64_t SATURATED = 1LL << 60


cdef class Grammar:
    """Rule r stands for `bodies[body_starts[r] : body_starts[r + 1]]`, which is not empty.

    `rule_of` gives each symbol's rule, or -1. Creating a grammar checks it: a fault is a
    ValueError with the cause and the rule.
    """

    cdef const int64_t[::1] rule_of, body_starts
    cdef const uint32_t[::1] bodies
    cdef int64_t[::1] lengths, heights
    cdef int64_t[::1] written  # per rule: twice where it was first expanded, plus one if reversed
    cdef int64_t max_nesting

    def __init__(self, rule_of, bodies, body_starts, int64_t max_nesting):
        cdef int64_t rule, count = len(body_starts) - 1
        self.rule_of, self.bodies, self.body_starts = rule_of, bodies, body_starts
        self.max_nesting = max_nesting
        self.lengths = np.zeros(count, np.int64)
        self.heights = np.full(count, UNSEEN, np.int64)
        with nogil:
            for rule in range(count):
                self.measure(rule, 1)

    cdef int measure(self, int64_t rule, int64_t depth) except -1 nogil:
        cdef int64_t at, inner, length = 0, height = 1
        if self.heights[rule] == OPEN:
            with gil:
                raise ValueError("contains itself", rule)
        if depth + max(self.heights[rule] - 1, 0) > self.max_nesting:
            with gil:
                raise ValueError(f"is nested more than {self.max_nesting:,} deep, the limit", rule)
        if self.heights[rule] != UNSEEN:
            return 0
        self.heights[rule] = OPEN
        for at in range(self.body_starts[rule], self.body_starts[rule + 1]):
            inner = self.rule_of[self.bodies[at] >> 1]
            if inner >= 0:
                self.measure(inner, depth + 1)
                height = max(height, self.heights[inner] + 1)
            length = min(length + self.length_of(self.bodies[at]), SATURATED)
        self.lengths[rule] = length
        self.heights[rule] = height
        return 0

    cdef inline int64_t length_of(self, uint32_t step) noexcept nogil:
        cdef int64_t rule = self.rule_of[step >> 1]
        return 1 if rule < 0 else self.lengths[rule]

    def expanded_counts(self, const uint32_t[::1] steps, const int64_t[::1] walk_starts):
        """How many steps each walk will have."""
        counts = np.zeros(len(walk_starts) - 1, np.int64)
        cdef int64_t[::1] count = counts
        cdef int64_t walk, at
        with nogil:
            for walk in range(count.shape[0]):
                for at in range(walk_starts[walk], walk_starts[walk + 1]):
                    count[walk] = min(count[walk] + self.length_of(steps[at]), SATURATED)
        return counts

    def expand(self, const uint32_t[::1] steps, int64_t total):
        """The steps without rules; `total` is the sum of `expanded_counts`."""
        expanded = np.empty(total, np.uint32)
        cdef uint32_t[::1] output = expanded
        cdef int64_t at, size = 0
        self.written = np.full(len(self.lengths), -1, np.int64)
        with nogil:
            for at in range(steps.shape[0]):
                size = self.write(steps[at], &output[0], size)
        return expanded

    cdef int64_t write(self, uint32_t step, uint32_t* output, int64_t size) noexcept nogil:
        """Write a step's expansion at `size`, and return where it ends."""
        cdef int64_t rule = self.rule_of[step >> 1]
        cdef uint32_t reverse = step & 1
        cdef int64_t at, first, end, length
        if rule < 0:
            output[size] = step
            return size + 1
        if self.written[rule] < 0:
            self.written[rule] = 2 * size + reverse
            first, end = self.body_starts[rule], self.body_starts[rule + 1]
            for at in range(end - first):
                step = self.bodies[end - 1 - at if reverse else first + at]
                size = self.write(step ^ reverse, output, size)
            return size
        # Copying the first expansion keeps the time linear, however long the chains of rules.
        first, length = self.written[rule] >> 1, self.lengths[rule]
        if self.written[rule] & 1 == reverse:
            memcpy(output + size, output + first, length * sizeof(uint32_t))
        else:
            for at in range(length):
                output[size + at] = output[first + length - 1 - at] ^ 1
        return size + length
