"""Keeps the latest cursors of a grammar, so that a position near one needs no search from the top.

To map a read is to come back to a few places again and again: to chain, to align, to find a mate.
A cursor gets from one position to another by way of the lowest rule that holds both.
"""

cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._layers cimport GAP, Cursor, Layers, OpenRule, descend


@cython.final
cdef class Bookmarks:
    """For one thread, and for any number of grammars that outlive it."""

    def __cinit__(self):
        self.room = Vector(f"V{sizeof(Cursor)}", BOOKMARKS)
        self.cursors = <Cursor*>self.room.data

    cdef Cursor* seek(self, Layers grammar, int64_t position) noexcept nogil:
        cdef int64_t number = self.latest[slot_of(position)]
        cdef Cursor* cursor = &self.cursors[number]
        cdef const OpenRule* rule = &cursor.rules[grammar.height - 1]
        if (
            self.grammars[number] != <PyObject*>grammar or cursor.symbol == GAP
            or not rule.start <= position < rule.end
        ):
            return self.seek_all(grammar, &position, 1)
        while not cursor.start <= position < cursor.end:
            rule, cursor.height = &cursor.rules[cursor.height], cursor.height + 1
            cursor.symbol, cursor.start, cursor.end = rule.first, rule.start, rule.end
        while cursor.height:
            descend(grammar, cursor, position)
        return cursor

    cdef Cursor* seek_all(
        self, Layers grammar, const int64_t* positions, int64_t count
    ) noexcept nogil:
        """New cursors, side by side, in place of the oldest. At most BOOKMARKS."""
        cdef int64_t number, first = self.oldest if self.oldest + count <= BOOKMARKS else 0
        for number in range(count):
            self.latest[slot_of(positions[number])] = first + number
            self.grammars[first + number] = <PyObject*>grammar
        self.oldest = first + count
        grammar.seek(self.cursors + first, positions, count)
        return self.cursors + first


cdef inline int64_t slot_of(int64_t position) noexcept nogil:
    return <uint64_t>(position >> STRETCH_BITS) * 0x9E3779B97F4A7C15ULL >> 64 - SLOT_BITS
