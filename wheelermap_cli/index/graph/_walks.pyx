"""The steps of the haplotypes: turns a position of the text into its tag, or into a walk.

The steps repeat as the text does, so they too are a grammar in layers. Its terminals are handles
plus one, each as long as its segment. Only the forward strand is stored.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._layers cimport GAP, Cursor, Layers, next_terminal


cdef enum:
    LANES = 32


cdef class Walks:
    def __init__(self, arrays):
        self.grammar = Layers(arrays, "walks")
        self.segment_starts = arrays.sorted("graph/segment_starts")
        self.offset_bits = arrays.parameter("offset_bits", 0, 62)

    cdef void tags_at(self, int64_t* positions, int64_t count) noexcept nogil:
        """Replace each position by its tag; `_tag_names` says how those are numbered."""
        cdef Cursor[LANES] cursors
        cdef int64_t[LANES] forward
        cdef const Cursor* step
        cdef int64_t size, lane, offset, strand = self.grammar.length
        cdef bint reverse
        while count > 0:
            size = min(count, LANES)
            for lane in range(size):
                forward[lane] = min(positions[lane], 2 * strand - 2 - positions[lane])
            self.grammar.seek(cursors, forward, size)
            for lane in range(size):
                step, reverse = &cursors[lane], positions[lane] >= strand
                offset = step.end - 1 - forward[lane] if reverse else forward[lane] - step.start
                positions[lane] = (max(step.symbol - 1, 0) ^ reverse) << self.offset_bits | (
                    offset & ((1LL << self.offset_bits) - 1)
                )
            positions, count = positions + size, count - size

    cdef int walk(
        self, int64_t position, int64_t length, Vector out, Extent* extent
    ) except -1 nogil:
        """Fill `out` with the steps that `length` letters from `position` touch.

        Each is two numbers: its handle and its length. The letters must lie on one walk.
        """
        cdef bint reverse = position >= self.grammar.length
        cdef int64_t first_start, reached, number
        cdef int64_t* numbers
        cdef Cursor step
        if reverse:
            position = 2 * self.grammar.length - 1 - position - length
        self.grammar.seek(&step, &position, 1)
        first_start = reached = step.start
        out.size = 0
        while step.symbol != GAP:
            numbers = <int64_t*>extend(out, 2)
            numbers[reverse] = step.symbol - 1 ^ reverse  # all numbers are turned round below
            numbers[not reverse] = step.end - step.start
            reached += step.end - step.start
            if reached >= position + length:
                break
            next_terminal(self.grammar, &step)
        extent.length = reached - first_start
        extent.offset = reached - position - length if reverse else position - first_start
        if reverse:
            numbers = <int64_t*>out.data
            for number in range(out.size // 2):
                numbers[number], numbers[out.size - 1 - number] = (
                    numbers[out.size - 1 - number], numbers[number]
                )
        return 0
