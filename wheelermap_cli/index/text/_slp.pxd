cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t

from wheelermap_cli.index.arrays._packed cimport Packed, Sorted
from wheelermap_cli.index.text._pattern cimport Pattern


cdef enum:
    MAX_HEIGHT = 192


cdef struct Symbol:
    uint64_t content  # a terminal's letters, the first lowest; or a rule's left and right child
    uint32_t length  # 0 for symbol 0, which stands for a separator or a gap
    uint32_t left_length  # 0 for a terminal


cdef struct Comparison:
    int64_t start  # in the pattern
    int64_t limit  # the pattern has only A, C, G and T from `start` to here
    int64_t position  # in the text
    int64_t end  # the answer: where in the pattern the two part


cdef struct Cursor:
    # A position of the text, and the way to everything after it.
    int64_t top
    int64_t symbol
    int64_t offset
    int64_t depth
    uint32_t[MAX_HEIGHT] pending


@cython.final
cdef class Slp:
    cdef object memory
    cdef const Symbol* symbols
    cdef const uint64_t[::1] fingerprints
    cdef Packed top
    cdef Sorted top_starts
    cdef int64_t symbol_count, first_long
    cdef uint64_t base

    cdef int compare(self, Pattern pattern, Comparison* jobs, int64_t count) except -1 nogil
    cdef int64_t letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil
    cdef void enter(self, Cursor* cursor, int64_t position) noexcept nogil
    cdef bint step_down(self, Cursor* cursor) noexcept nogil
    cdef void step_on(self, Cursor* cursor) noexcept nogil
    cdef int64_t follow(
        self, Cursor* cursor, Pattern pattern, int64_t start, int64_t limit
    ) except -1 nogil
    cdef bint skips(self, int64_t symbol, Pattern pattern, int64_t start) except -1 nogil


cdef inline int64_t left_of(const Symbol* rule) noexcept nogil:
    return <uint32_t>rule.content


cdef inline int64_t right_of(const Symbol* rule) noexcept nogil:
    return rule.content >> 32
