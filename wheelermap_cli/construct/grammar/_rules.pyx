"""Cuts a sequence into rules of a few symbols each, and stores each distinct rule once.

Whether a rule ends after a symbol depends on that symbol's hash, so that two copies of a stretch
are cut alike wherever they start. With cuts after every c, `a b c a b c d c` becomes P P Q, where
P = a b c and Q = d c. Symbol 0 is a gap: it ends a rule, and stays as it is.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._bits cimport scaled, scramble
from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.arrays._layers cimport GAP, MAX_CHILDREN

import numpy as np


cdef class RuleCutter:
    """Rule i of `rules` is symbol i + 1 of `sequence`. The input must end with a gap."""

    cdef readonly Interner rules
    cdef readonly Vector sequence
    cdef uint32_t[MAX_CHILDREN] children
    cdef int64_t size, fanout

    def __init__(self, int64_t fanout):
        self.rules, self.sequence, self.fanout = Interner(), Vector(np.uint32), fanout

    def feed(self, const uint32_t[::1] symbols):
        cdef int64_t number
        cdef uint32_t symbol
        with nogil:
            for number in range(symbols.shape[0]):
                symbol = symbols[number]
                if symbol == GAP:
                    self.end_rule()
                    (<uint32_t*>extend(self.sequence, 1))[0] = GAP
                    continue
                self.children[self.size] = symbol
                self.size += 1
                if self.size == MAX_CHILDREN or (
                    self.size > 1 and scaled(scramble(symbol), self.fanout - 1) == 0
                ):
                    self.end_rule()

    cdef int end_rule(self) except -1 nogil:
        cdef int64_t rule
        if self.size:
            rule = self.rules.intern(self.children, self.size * sizeof(uint32_t))
            (<uint32_t*>extend(self.sequence, 1))[0] = rule + 1
            self.size = 0
        return 0


def cut_leaves(
    const uint8_t[::1] dictionary,
    const int64_t[::1] starts,
    const int64_t[::1] owned,
    int64_t leaf_length,
):
    """Cut each phrase's own letters into leaves.

    Returns the distinct leaves, all phrases as their numbers plus one, and where each starts there.
    """
    cdef Interner leaves = Interner()
    cdef Vector symbols = Vector(np.uint32), bounds = Vector(np.int64)
    cdef int64_t phrase, start, end, leaf
    with nogil:
        push(bounds, 0)
        for phrase in range(owned.shape[0]):
            start, end = starts[phrase], starts[phrase] + owned[phrase]
            while start < end:
                leaf = leaves.intern(&dictionary[start], min(leaf_length, end - start))
                (<uint32_t*>extend(symbols, 1))[0] = leaf + 1
                start += leaf_length
            push(bounds, symbols.size)
    return leaves, symbols.array(), bounds.array()
