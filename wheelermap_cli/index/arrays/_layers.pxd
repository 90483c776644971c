cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch
from wheelermap_cli.index.arrays._packed cimport Packed, Sorted, at, value_at


cpdef enum:
    MAX_CHILDREN = 16
    MAX_LAYERS = 24

cdef enum:
    GAP = 0  # the symbol between two stretches of the sequence


cdef struct Layer:
    # A table with a row per child: its symbol, and where it ends within its rule.
    const uint8_t* rows
    int64_t last_rule  # no rule starts at a later row
    int64_t stride
    int64_t symbol_width
    uint64_t symbol_mask
    uint64_t end_mask


cdef struct OpenRule:
    int64_t first  # its symbol
    int64_t row  # of the child that the cursor is in
    int64_t start
    int64_t end


cdef struct Cursor:
    # A symbol at its place in the sequence, and the rules above it.
    int64_t symbol
    int64_t height  # 0 for a terminal or a gap
    int64_t start
    int64_t end
    int64_t top
    OpenRule[MAX_LAYERS] rules


@cython.final
cdef class Layers:
    cdef list tables
    cdef Layer[MAX_LAYERS] layers
    cdef Packed top
    cdef Sorted top_starts
    cdef readonly int64_t height, length

    cdef void seek(self, Cursor* cursors, const int64_t* positions, int64_t count) noexcept nogil


cdef inline int64_t child_symbol(const Layer* layer, int64_t row) noexcept nogil:
    cdef int64_t bit = row * layer.stride
    return load_word(layer.rows + (bit >> 3)) >> (bit & 7) & layer.symbol_mask


cdef inline int64_t child_end(const Layer* layer, int64_t row) noexcept nogil:
    cdef int64_t bit = row * layer.stride + layer.symbol_width
    return load_word(layer.rows + (bit >> 3)) >> (bit & 7) & layer.end_mask


cdef inline void arrive(Layers grammar, Cursor* cursor, int64_t symbol) noexcept nogil:
    """Take the symbol whose bounds are set. What damage has made impossible becomes a gap."""
    cdef const Layer* layer = &grammar.layers[max(cursor.height - 1, 0)]
    cursor.symbol = symbol
    if symbol == GAP or cursor.end <= cursor.start or cursor.height and symbol > layer.last_rule:
        cursor.symbol, cursor.height = GAP, 0
    elif cursor.height:
        prefetch(layer.rows + (symbol * layer.stride >> 3))
        prefetch(layer.rows + (symbol * layer.stride >> 3) + 32)


cdef inline void move_to_top(Layers grammar, Cursor* cursor, int64_t top) noexcept nogil:
    cursor.top, cursor.height = top, grammar.height
    cursor.start = value_at(grammar.top_starts, top)
    cursor.end = value_at(grammar.top_starts, top + 1)
    arrive(grammar, cursor, at(grammar.top, top))


cdef inline void descend(Layers grammar, Cursor* cursor, int64_t position) noexcept nogil:
    """From a rule to its child that holds the position."""
    cdef const Layer* layer = &grammar.layers[cursor.height - 1]
    cdef int64_t row = cursor.symbol, offset = position - cursor.start, start = 0
    cdef int64_t end = child_end(layer, row)
    while end <= offset and row < cursor.symbol + MAX_CHILDREN - 1:
        row, start = row + 1, end
        end = child_end(layer, row)
    cursor.height -= 1
    cursor.rules[cursor.height] = OpenRule(cursor.symbol, row, cursor.start, cursor.end)
    cursor.start, cursor.end = cursor.start + start, cursor.start + end
    arrive(grammar, cursor, child_symbol(layer, row) if start <= offset < end else GAP)


cdef inline void advance(Layers grammar, Cursor* cursor) noexcept nogil:
    """To the largest symbol that starts where this one, which is no gap, ends."""
    cdef OpenRule* rule
    cdef const Layer* layer
    while cursor.height < grammar.height and cursor.rules[cursor.height].end <= cursor.end:
        cursor.height += 1
    if cursor.height == grammar.height:
        move_to_top(grammar, cursor, cursor.top + 1)
        return
    rule, layer = &cursor.rules[cursor.height], &grammar.layers[cursor.height]
    rule.row = min(rule.row + 1, layer.last_rule)
    cursor.start, cursor.end = cursor.end, rule.start + child_end(layer, rule.row)
    arrive(grammar, cursor, child_symbol(layer, rule.row))


cdef inline void next_terminal(Layers grammar, Cursor* cursor) noexcept nogil:
    """From a terminal. Most have a sibling, which takes less work."""
    cdef const Layer* layer = &grammar.layers[0]
    cdef OpenRule* rule = &cursor.rules[0]
    if cursor.height or cursor.end >= rule.end:
        next_rule(grammar, cursor)
        return
    cdef int64_t row = min(rule.row + 1, layer.last_rule), start = cursor.end
    cdef int64_t end = rule.start + child_end(layer, row), symbol = child_symbol(layer, row)
    rule.row, cursor.start, cursor.end = row, start, end
    cursor.symbol = symbol if end > start else GAP


cdef inline void next_rule(Layers grammar, Cursor* cursor) noexcept nogil:
    advance(grammar, cursor)
    while cursor.height:
        descend(grammar, cursor, cursor.start)
