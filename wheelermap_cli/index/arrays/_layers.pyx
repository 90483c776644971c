"""A grammar in layers: a long, repetitive sequence of terminals, each of which has a length.

A rule of the lowest layer lists up to 16 terminals, a rule of the next layer up to 16 of those
rules, and so on. The top is a list of the highest rules, with gaps between its stretches:

    top        P P gap Q           the sequence   a b c a b c (gap) a b d
    layer 0    P = a b c,  Q = a b d

A rule's symbol is the row of its first child. Finding the terminal at a position takes one
predecessor search on the top, and then one cache line per layer.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport (
    Packed, nearby, predecessor, prefetch_at, prefetch_directory, prefetch_value,
)


@cython.final
cdef class Layers:
    def __init__(self, arrays, name):
        cdef Packed symbols, ends
        cdef int64_t number
        self.height = arrays.parameter(f"{name}_layers", 1, MAX_LAYERS)
        self.tables = [arrays.table(f"{name}/layer_{n}", 2) for n in range(self.height)]
        for number, (symbols, ends) in enumerate(self.tables):
            arrays.require(symbols.count > MAX_CHILDREN, f"{name}/layer_{number}")
            self.layers[number] = Layer(
                symbols.data, symbols.count - MAX_CHILDREN, symbols.stride, symbols.width,
                symbols.mask, ends.mask,
            )
        self.top = arrays.packed(f"{name}/top")
        self.top_starts = arrays.sorted(f"{name}/top_starts", len(self.top) + 1)
        self.length = self.top_starts.last

    cdef void seek(self, Cursor* cursors, const int64_t* positions, int64_t count) noexcept nogil:
        """Put each cursor on the terminal or gap at its position. Their cache misses overlap."""
        cdef int64_t number, top
        for number in range(count):
            prefetch_directory(self.top_starts, positions[number])
        for number in range(count):
            top = nearby(self.top_starts, positions[number])
            prefetch_value(self.top_starts, top)
            prefetch_at(self.top, top)
        for number in range(count):
            top = self.top.count  # past the last, which is a gap
            if 0 <= positions[number] < self.length:
                top = predecessor(self.top_starts, positions[number])
            move_to_top(self, &cursors[number], top)
        for _ in range(self.height):
            for number in range(count):
                if cursors[number].height:
                    descend(self, &cursors[number], positions[number])
