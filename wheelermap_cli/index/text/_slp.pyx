"""The straight-line program: common prefixes of pattern and text in O(log n) (the LCP lemma).

The text is a top-level sequence of symbols; a symbol is a pair of earlier ones, or up to 32
letters. Space: two words per symbol, and a fingerprint for each long one.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch, trailing_zeros
from wheelermap_cli.index.text._fingerprint cimport modulus, multiply_add, power
from wheelermap_cli.index.arrays._packed cimport (
    at, nearby, predecessor, prefetch_at, prefetch_directory, prefetch_value, value_at,
)
from wheelermap_cli.index.text._pattern cimport Pattern, sixteen_letters

import numpy as np

MODULUS = modulus()
SYMBOL = np.dtype([("content", "u8"), ("length", "u4"), ("left_length", "u4")])


cdef enum:
    LANES = 16


@cython.final
cdef class Slp:
    def __init__(self, arrays):
        cdef const uint64_t[::1] words = arrays.plain("slp/symbols", np.uint64)
        self.fingerprints = arrays.plain("slp/fingerprints", np.uint64)
        self.symbol_count = len(words) // 2
        self.first_long = self.symbol_count - len(self.fingerprints)
        arrays.require(self.first_long > 0 and words[0] == words[1] == 0, "slp/symbols")
        self.memory, self.symbols = words, <const Symbol*>&words[0]
        self.top = arrays.packed("slp/top")
        self.top_starts = arrays.sorted("slp/top_starts", len(self.top))
        self.base = arrays.parameter("fingerprint_base", 1, MODULUS - 1)

    def extract(self, int64_t position, int64_t count):
        """The codes of up to `count` letters of the text, as far as the next separator."""
        cdef uint8_t[::1] codes = np.empty(count + 1, np.uint8)
        return np.asarray(codes[:self.letters(position, count, &codes[0])])

    cdef int64_t letters(self, int64_t position, int64_t count, uint8_t* codes) noexcept nogil:
        """Write what `extract` gives to `codes`, and return how many letters that is."""
        cdef Cursor cursor
        cdef const Symbol* leaf
        cdef int64_t filled = 0, size, number
        cdef uint64_t word
        self.enter(&cursor, position)
        while filled < count and cursor.symbol:
            if self.step_down(&cursor):
                continue
            leaf = self.symbols + cursor.symbol
            size = max(1, min(leaf.length - cursor.offset, count - filled))
            word = leaf.content >> 2 * (cursor.offset & 31)
            for number in range(size):
                codes[filled + number], word = word & 3, word >> 2
            filled += size
            self.step_on(&cursor)
        return filled

    def common_prefix(self, Pattern pattern not None, int64_t start, int64_t end, int64_t position):
        """LCP(pattern[start:end], text[position:]), for a piece of only A, C, G and T."""
        if not 0 <= start <= end <= pattern.size:
            raise IndexError((start, end))
        cdef Comparison job = Comparison(start, end, position, 0)
        self.compare(pattern, &job, 1)
        return job.end - start

    cdef int compare(self, Pattern pattern, Comparison* jobs, int64_t count) except -1 nogil:
        """Answer the jobs, descending for several at once so that their cache misses overlap."""
        cdef Cursor[LANES] cursors
        cdef Cursor* descending[LANES]
        cdef int64_t lanes, lane, active, still, top
        while count > 0:
            lanes = active = min(count, LANES)
            for lane in range(lanes):
                prefetch_directory(self.top_starts, jobs[lane].position)
            for lane in range(lanes):
                top = nearby(self.top_starts, jobs[lane].position)
                prefetch_value(self.top_starts, top)
                prefetch_at(self.top, top)
            for lane in range(lanes):
                descending[lane] = &cursors[lane]
                self.enter(&cursors[lane], jobs[lane].position)
            while active:
                still = 0
                for lane in range(active):
                    descending[still] = descending[lane]
                    still += self.step_down(descending[lane])
                active = still
            for lane in range(lanes):
                if cursors[lane].depth:
                    prefetch(self.symbols + cursors[lane].pending[cursors[lane].depth - 1])
            for lane in range(lanes):
                jobs[lane].end = self.follow(
                    &cursors[lane], pattern, jobs[lane].start, jobs[lane].limit
                )
            jobs, count = jobs + lanes, count - lanes
        return 0

    cdef void enter(self, Cursor* cursor, int64_t position) noexcept nogil:
        position = max(0, min(position, self.top_starts.last))
        cursor.top, cursor.depth = predecessor(self.top_starts, position) - 1, 0
        self.step_on(cursor)
        cursor.offset = position - value_at(self.top_starts, cursor.top)
        prefetch(self.symbols + cursor.symbol)

    cdef bint step_down(self, Cursor* cursor) noexcept nogil:
        """Move to the child that holds the position; False at a terminal."""
        cdef const Symbol* rule = self.symbols + cursor.symbol
        cdef int64_t left = left_of(rule), right = right_of(rule)
        cdef int64_t goes_right = cursor.offset >= rule.left_length
        if rule.left_length == 0:
            return False
        if max(left, right) >= cursor.symbol or cursor.depth == MAX_HEIGHT:  # only if damaged
            cursor.symbol = 0
            return False
        cursor.pending[cursor.depth] = right
        cursor.depth += 1 - goes_right
        cursor.offset -= rule.left_length & -goes_right
        cursor.symbol = left ^ ((left ^ right) & -goes_right)
        prefetch(self.symbols + cursor.symbol)
        return True

    cdef void step_on(self, Cursor* cursor) noexcept nogil:
        """Move to the start of the largest symbol that follows the present one."""
        cursor.offset = 0
        if cursor.depth:
            cursor.depth -= 1
            cursor.symbol = cursor.pending[cursor.depth]
        else:
            cursor.top += 1
            cursor.symbol = min(at(self.top, cursor.top), self.symbol_count - 1)

    cdef int64_t follow(
        self, Cursor* cursor, Pattern pattern, int64_t start, int64_t limit
    ) except -1 nogil:
        """Compare from a cursor that is at a terminal."""
        cdef const Symbol* symbol
        cdef int64_t size, equal
        cdef uint64_t difference
        while start < limit:
            symbol = self.symbols + cursor.symbol
            size = symbol.length - cursor.offset
            if size <= 0:
                break
            if symbol.left_length:
                if size > limit - start or not self.skips(cursor.symbol, pattern, start):
                    prefetch(self.symbols + right_of(symbol))
                    self.step_down(cursor)
                    continue
            else:
                difference = symbol.content >> 2 * (cursor.offset & 31) ^ (
                    sixteen_letters(pattern, start) | sixteen_letters(pattern, start + 16) << 32
                )
                equal = trailing_zeros(difference) >> 1 if difference else 32
                if equal < size:
                    return min(start + equal, limit)
                pattern.letters_before_hashing -= size
            start += size
            self.step_on(cursor)
        return min(start, limit)

    cdef bint skips(self, int64_t symbol, Pattern pattern, int64_t start) except -1 nogil:
        """Whether fingerprints show the symbol to match at `start`.

        Hashing the pattern costs as much as comparing it once, so it waits until that much has
        been compared letter by letter. Most batches never get there.
        """
        cdef int64_t size = self.symbols[symbol].length
        if symbol < self.first_long or pattern.letters_before_hashing > 0:
            return False
        if not pattern.fingerprinted:
            pattern.fingerprint_prefixes(self.base)
        return pattern.prefixes[start + size] == multiply_add(
            pattern.prefixes[start],
            power(self.base, size),
            self.fingerprints[symbol - self.first_long],
        )
