"""The steps of the haplotypes: turns a position of the text into its tag, or into a walk.

The steps repeat as the text does, so they too are a grammar in layers. Its terminals are handles
plus one, each as long as its segment. Only the forward strand is stored.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks, cursor_at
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

    cdef int add_steps(
        self, int64_t position, int64_t length, int64_t read_start, Vector steps,
        Bookmarks bookmarks,
    ) except -1 nogil:
        """Append those that `length` letters of one walk touch, with the first at `read_start`."""
        cdef bint reverse = position >= self.grammar.length
        cdef int64_t first = steps.size, last, start, end
        cdef Cursor spare
        cdef Step* added
        if reverse:
            position = 2 * self.grammar.length - 1 - position - length
        cdef Cursor* step = cursor_at(bookmarks, self.grammar, position, &spare)
        end = step.start - position
        while step.symbol != GAP:
            start, end = end, end + step.end - step.start
            (<Step*>extend(steps, 1))[0] = Step(
                step.symbol - 1 ^ reverse, read_start + (length - end if reverse else start),
                read_start + (length - start if reverse else end),
            )
            if end >= length:
                break
            next_terminal(self.grammar, step)
        added, last = <Step*>steps.data, steps.size - 1
        while reverse and first < last:
            added[first], added[last] = added[last], added[first]
            first, last = first + 1, last - 1
        return 0
