"""The steps of the haplotypes: turns a position of the text into its tag, or into a walk.

The steps repeat as the text does, so they too are a grammar in layers. Its terminals are handles
plus one, each as long as its segment. Only the forward strand is stored.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks, cursor_at
from wheelermap_cli.index.arrays._layers cimport (
    GAP, MAX_CHILDREN, Cursor, Layer, Layers, OpenRule, child_end, child_symbol, next_terminal,
)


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
        cdef int64_t first = steps.size, last
        cdef Cursor spare
        cdef Step* added
        if reverse:
            position = 2 * self.grammar.length - 1 - position - length
        cdef Cursor* cursor = cursor_at(bookmarks, self.grammar, position, &spare)
        # On the reverse strand, the steps are laid below 0 and then turned round.
        cdef int64_t stop = -read_start if reverse else read_start + length
        cdef int64_t reached = stop - length + cursor.start - position
        while cursor.symbol != GAP:
            reserve(steps, MAX_CHILDREN)
            reached = add_siblings(self.grammar, cursor, reached, stop, steps)
            if reached >= stop or cursor.symbol == GAP:
                break
            next_terminal(self.grammar, cursor)
        added, last = <Step*>steps.data, steps.size - 1
        while reverse and first <= last:
            added[first], added[last] = turned(added[last]), turned(added[first])
            first, last = first + 1, last - 1
        return 0


cdef inline int64_t add_siblings(
    Layers grammar, Cursor* cursor, int64_t reached, int64_t stop, Vector steps
) noexcept nogil:
    """Lay the cursor's step and the rest of its rule from `reached` on, as far as `stop`.

    `steps` has room. Returns where the last of them ends, and leaves the cursor on that one.
    """
    cdef Layer layer = grammar.layers[0]
    cdef OpenRule* rule = &cursor.rules[0]
    cdef Step* first = <Step*>steps.data + steps.size
    cdef int64_t row = min(rule.row, layer.last_rule), symbol = cursor.symbol, count = 0, following
    cdef int64_t start = cursor.start - rule.start, end = cursor.end - rule.start
    cdef int64_t shift = reached - start, limit = min(rule.end - rule.start, stop - shift)
    if grammar.height > 1:
        following = min(cursor.rules[1].row + 1, grammar.layers[1].last_rule)
        prefetch(layer.rows + (child_symbol(&grammar.layers[1], following) * layer.stride >> 3))
    while True:
        first[count], count = Step(symbol - 1, shift + start, shift + end), count + 1
        if end >= limit or count == MAX_CHILDREN:
            break
        symbol, start, end = child_symbol(&layer, row + 1), end, child_end(&layer, row + 1)
        if symbol == GAP or end <= start:  # only in a damaged index
            symbol, end = GAP, start
            break
        row += 1
    steps.size += count
    rule.row, cursor.symbol = row, symbol
    cursor.start, cursor.end = rule.start + start, rule.start + end
    return shift + end


cdef inline Step turned(Step step) noexcept nogil:
    return Step(step.handle ^ 1, -step.end, -step.start)
