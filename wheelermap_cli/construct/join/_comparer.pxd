# A *key* is the start of a suffix as one number that sorts as the suffix does: up to 28 letters
# from the highest bits down, and in the lowest byte how many there are before a separator.

cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.construct.grammar._fingerprints cimport Fingerprints
from wheelermap_cli.core._bits cimport leading_zeros
from wheelermap_cli.index.arrays._layers cimport Cursor
from wheelermap_cli.index.text._slp cimport WORD_LETTERS, Slp


cdef enum:
    REMEMBERED = 256


cdef struct Order:
    # Of two suffixes.
    int64_t common
    bint in_order


cdef struct Repeat:
    # The text from `start` to `end` comes again `distance` later, and no further.
    int64_t distance
    int64_t start
    int64_t end
    bint in_order


@cython.final
cdef class Comparer:
    cdef Slp slp
    cdef Fingerprints fingerprints
    cdef const int64_t[::1] fragment_ends
    cdef int64_t direct_steps
    cdef Repeat[REMEMBERED] repeats

    cdef uint64_t key(self, int64_t position) noexcept nogil
    cdef uint64_t key_from(self, const Cursor* cursor, int64_t position) noexcept nogil
    cdef Order compare(self, int64_t one, int64_t other) noexcept nogil
    cdef Order compare_from(
        self, const Cursor* at_one, int64_t one, const Cursor* at_other, int64_t other
    ) noexcept nogil
    cdef bint follow(
        self, Cursor* cursors, const int64_t* positions, int64_t steps, Order* order
    ) noexcept nogil
    cdef int64_t nearly_common(self, int64_t one, int64_t other) noexcept nogil


cdef inline int64_t common_of_keys(uint64_t one, uint64_t other) noexcept nogil:
    return min(leading_zeros(one ^ other | 1) >> 1, <int64_t>(one & 255), <int64_t>(other & 255))


cdef inline Order compare_keyed(
    Comparer text, uint64_t one_key, int64_t one, uint64_t other_key, int64_t other
) noexcept nogil:
    if one_key != other_key:
        return Order(common_of_keys(one_key, other_key), one_key < other_key)
    if one_key & 255 < WORD_LETTERS:
        return Order(one_key & 255, one < other)
    return text.compare(one, other)
