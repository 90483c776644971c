"""Compares two suffixes of the joined text, in O(log² n) steps however much they share.

Two cursors go through the grammar side by side. Within a shard they mostly meet the same symbols,
which they pass whole. Shards have no symbols in common, so between them the letters are read. If
that takes long, fingerprints find roughly where the two part, and the repeat is remembered: every
suffix in it will ask about the same end.
"""

cimport cython
from libc.stdint cimport INT64_MAX, int64_t, uint64_t
from libc.string cimport memcpy

from wheelermap_cli.construct.grammar._fingerprints cimport Fingerprints
from wheelermap_cli.construct.runs._blocks cimport suffix_length
from wheelermap_cli.core._bits cimport scramble, trailing_zeros
from wheelermap_cli.index.arrays._layers cimport (
    GAP, MAX_LAYERS, Cursor, OpenRule, advance, descend, next_terminal,
)
from wheelermap_cli.index.text._fingerprint cimport multiply_add, power
from wheelermap_cli.index.text._slp cimport WORD_LETTERS, Slp, leaf_word


cdef extern from *:
    uint64_t reversed_bytes "__builtin_bswap64"(uint64_t word) noexcept nogil


cdef int64_t LETTERS_PER_STEP = 8  # fingerprints come this close, per direct step
cdef int REGION_BITS = 18  # repeats at one distance, as on two strands, are remembered apart


@cython.final
cdef class Comparer:
    """For one thread."""

    def __init__(
        self, Slp slp not None, Fingerprints fingerprints not None, fragment_ends, direct_steps
    ):
        self.slp, self.fingerprints = slp, fingerprints
        self.fragment_ends, self.direct_steps = fragment_ends, direct_steps

    def order(self, int64_t one, int64_t other):
        """The common prefix of two different suffixes, and whether the first sorts first."""
        cdef Order order = self.compare(one, other)
        return order.common, order.in_order

    cdef uint64_t key(self, int64_t position) noexcept nogil:
        cdef Cursor cursor
        self.slp.grammar.seek(&cursor, &position, 1)
        return self.key_from(&cursor, position)

    cdef uint64_t key_from(self, const Cursor* cursor, int64_t position) noexcept nogil:
        if cursor.symbol == GAP:
            return 0
        cdef int64_t size, filled = min(cursor.end - position, WORD_LETTERS)
        cdef uint64_t word = letters_at(self.slp, cursor.symbol + position - cursor.start, filled)
        cdef Cursor later
        if filled < WORD_LETTERS:
            copy_cursor(&later, cursor, self.slp)
        while filled < WORD_LETTERS:
            next_terminal(self.slp.grammar, &later)
            if later.symbol == GAP:
                break
            size = min(later.end - later.start, WORD_LETTERS - filled)
            word |= letters_at(self.slp, later.symbol, size) << 2 * filled
            filled += size
        word = (word & 0x3333333333333333ULL) << 2 | word >> 2 & 0x3333333333333333ULL
        word = (word & 0x0F0F0F0F0F0F0F0FULL) << 4 | word >> 4 & 0x0F0F0F0F0F0F0F0FULL
        return reversed_bytes(word) | filled

    cdef Order compare(self, int64_t one, int64_t other) noexcept nogil:
        return self.compare_from(NULL, one, NULL, other)

    cdef Order compare_from(
        self, const Cursor* at_one, int64_t one, const Cursor* at_other, int64_t other
    ) noexcept nogil:
        """The cursors, if there are any, are on the two positions and stay there."""
        cdef int64_t start = min(one, other), distance = max(one, other) - start
        cdef uint64_t slot = scramble(scramble(distance) + (start >> REGION_BITS)) % REMEMBERED
        cdef Repeat* repeat = &self.repeats[slot]
        if repeat.distance == distance and repeat.start <= start <= repeat.end:
            return Order(repeat.end - start, repeat.in_order == (one < other))
        cdef Cursor[2] cursors
        cdef int64_t[2] positions = [one, other]
        cdef Order order
        if at_one:
            copy_cursor(&cursors[0], at_one, self.slp)
            copy_cursor(&cursors[1], at_other, self.slp)
        else:
            self.slp.grammar.seek(cursors, positions, 2)
        if self.follow(cursors, positions, self.direct_steps, &order):
            return order
        cdef int64_t passed = self.nearly_common(one, other)
        positions[:] = [one + passed, other + passed]
        self.slp.grammar.seek(cursors, positions, 2)
        self.follow(cursors, positions, INT64_MAX, &order)
        order.common += passed
        repeat[0] = Repeat(distance, start, start + order.common, order.in_order == (one < other))
        return order

    cdef bint follow(
        self, Cursor* cursors, const int64_t* positions, int64_t steps, Order* order
    ) noexcept nogil:
        """False if the two have not parted after so many symbols."""
        cdef Cursor* one = &cursors[0]
        cdef Cursor* other = &cursors[1]
        cdef int64_t common = 0, one_letter, other_letter, end, equal
        cdef uint64_t one_word, other_word
        while one.symbol != GAP and other.symbol != GAP:
            if steps <= 0:
                return False
            steps -= 1
            one_letter = one.symbol + positions[0] - one.start
            other_letter = other.symbol + positions[1] - other.start
            end = min(one.end - positions[0], other.end - positions[1])
            if one.height == other.height and one.symbol == other.symbol \
                    and one_letter == other_letter:
                common = end
            elif one.height > other.height:
                descend(self.slp.grammar, one, one.start)
            elif other.height:
                descend(self.slp.grammar, other, other.start)
            else:
                while common < end:
                    one_word = leaf_word(self.slp, one_letter + common)
                    other_word = leaf_word(self.slp, other_letter + common)
                    equal = trailing_zeros(one_word ^ other_word | 1ULL << 2 * WORD_LETTERS) >> 1
                    if equal < min(WORD_LETTERS, end - common):
                        order.common = common + equal
                        order.in_order = one_word >> 2 * equal & 3 < other_word >> 2 * equal & 3
                        return True
                    common = min(common + WORD_LETTERS, end)
            if one.symbol != GAP and one.end == positions[0] + common:
                advance(self.slp.grammar, one)
            if other.symbol != GAP and other.end == positions[1] + common:
                advance(self.slp.grammar, other)
        order.common = common
        order.in_order = one.symbol == GAP and (other.symbol != GAP or positions[0] < positions[1])
        return True

    cdef int64_t nearly_common(self, int64_t one, int64_t other) noexcept nogil:
        """A length that is a few leaves short of the common prefix at most."""
        cdef int64_t slack = LETTERS_PER_STEP * self.direct_steps, stride = 8 * slack
        cdef int64_t length, good = 0, bad = 1 + min(
            suffix_length(self.fragment_ends, one), suffix_length(self.fragment_ends, other)
        )
        cdef uint64_t before_one = self.fingerprints.before(one), shift
        cdef uint64_t before_other = self.fingerprints.before(other)
        while bad - good > slack:
            length = good + min(stride, (bad - good) // 2)
            shift = power(self.fingerprints.base, length)
            if multiply_add(before_other, shift, self.fingerprints.before(one + length)) \
                    == multiply_add(before_one, shift, self.fingerprints.before(other + length)):
                good, stride = length, min(2 * stride, bad)
            else:
                bad = length
        return good


cdef inline uint64_t letters_at(Slp slp, int64_t letter, int64_t count) noexcept nogil:
    return leaf_word(slp, letter) & ((1ULL << 2 * count) - 1)


cdef inline void copy_cursor(Cursor* copy, const Cursor* cursor, Slp slp) noexcept nogil:
    memcpy(copy, cursor, sizeof(Cursor) - (MAX_LAYERS - slp.grammar.height) * sizeof(OpenRule))
