cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks
from wheelermap_cli.index.arrays._layers cimport MAX_LAYERS, Cursor, Layer, Layers, child_symbol
from wheelermap_cli.index.text._pattern cimport Pattern


cdef enum:
    WORD_LETTERS = 28  # that a load from any byte holds


cdef struct Comparison:
    int64_t start  # in the pattern
    int64_t limit  # the pattern has only A, C, G and T from `start` to here
    int64_t position  # in the text
    int64_t end  # the answer: where in the pattern the two part


@cython.final
cdef class Slp:
    cdef list memory
    cdef Layers grammar
    cdef const uint8_t* leaves
    cdef int64_t last_letter
    cdef const uint64_t* fingerprints[MAX_LAYERS + 1]  # by the height of their symbols
    cdef uint64_t base

    cdef int compare(self, Pattern pattern, Comparison* jobs, int64_t count) except -1 nogil
    cdef int64_t letters(
        self, int64_t position, int64_t count, uint8_t* codes, Bookmarks bookmarks
    ) noexcept nogil
    cdef int follow(self, Cursor* cursor, Pattern pattern, Comparison* job) except -1 nogil
    cdef int64_t skip(
        self, Cursor* cursor, Pattern pattern, int64_t start, int64_t limit
    ) except -1 nogil
    cdef bint top_matches(
        self, Cursor* cursor, int64_t end, Pattern pattern, int64_t start, int64_t limit
    ) noexcept nogil


cdef inline uint64_t leaf_word(Slp slp, int64_t letter) noexcept nogil:
    letter = min(letter, slp.last_letter)
    return load_word(slp.leaves + (letter >> 2)) >> 2 * (letter & 3)


cdef inline void prefetch_leaf(Slp slp, int64_t letter) noexcept nogil:
    prefetch(slp.leaves + (letter >> 2))
    prefetch(slp.leaves + (letter >> 2) + 24)


cdef inline void prefetch_later_leaf(Slp slp, const Cursor* cursor, int64_t ahead) noexcept nogil:
    cdef const Layer* layer = &slp.grammar.layers[0]
    prefetch_leaf(slp, child_symbol(layer, min(cursor.rules[0].row + ahead, layer.last_rule)))
