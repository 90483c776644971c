"""The text as a straight-line program: its letters, and common prefixes with a pattern.

The program is a grammar in layers whose terminals, the *leaves*, are short pieces of text. A
comparison reads letters until the pattern is worth hashing. From then on, it skips whole rules by
their fingerprints and gallops along the top, so it takes O(log n) steps (the paper's LCP lemma).
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from wheelermap_cli.core._bits cimport prefetch, trailing_zeros
from wheelermap_cli.index.arrays._bookmarks cimport Bookmarks, cursor_at
from wheelermap_cli.index.arrays._layers cimport (
    GAP, Cursor, Layers, advance, descend, move_to_top, next_terminal,
)
from wheelermap_cli.index.arrays._packed cimport value_at
from wheelermap_cli.index.text._fingerprint cimport modulus, multiply_add
from wheelermap_cli.index.text._pattern cimport Pattern, base_power, letters_from

import numpy as np

MODULUS = modulus()
PADDING_BYTES = 8


cdef enum:
    LANES = 32


@cython.final
cdef class Slp:
    def __init__(self, arrays):
        cdef const uint8_t[::1] leaves = arrays.plain("slp/leaves", np.uint8)
        cdef const uint64_t[::1] fingerprints
        arrays.require(len(leaves) > PADDING_BYTES, "slp/leaves")
        self.memory, self.leaves = [leaves], &leaves[0]
        self.last_letter = 4 * (len(leaves) - PADDING_BYTES)
        self.grammar = Layers(arrays, "slp")
        self.base = arrays.parameter("fingerprint_base", 1, MODULUS - 1)
        tables = enumerate(self.grammar.tables)
        sizes = {f"slp/fingerprints_{height}": len(rows) for height, (rows, _) in tables}
        sizes["slp/top_fingerprints"] = len(self.grammar.top_starts)
        for height, (name, size) in list(enumerate(sizes.items()))[1:]:
            fingerprints = arrays.plain(name, np.uint64, size)
            self.memory.append(fingerprints)
            self.fingerprints[height] = &fingerprints[0]

    def extract(self, int64_t position, int64_t count):
        """The codes of up to `count` letters of the text, as far as the next separator."""
        cdef uint8_t[::1] codes = np.empty(count + 1, np.uint8)
        return np.asarray(codes[:self.letters(position, count, &codes[0], None)])

    def common_prefix(self, Pattern pattern not None, int64_t start, int64_t end, int64_t position):
        """LCP(pattern[start:end], text[position:]), for a piece of only A, C, G and T."""
        if not 0 <= start <= end <= pattern.size:
            raise IndexError((start, end))
        cdef Comparison job = Comparison(start, end, position, 0)
        self.compare(pattern, &job, 1)
        return job.end - start

    cdef int64_t letters(
        self, int64_t position, int64_t count, uint8_t* codes, Bookmarks bookmarks
    ) noexcept nogil:
        """Write what `extract` gives to `codes`, and return how many letters that is."""
        cdef Cursor spare
        cdef Cursor* cursor = cursor_at(bookmarks, self.grammar, position, &spare)
        cdef int64_t filled = 0, offset = position - cursor.start, size
        while cursor.symbol != GAP:
            size = min(cursor.end - cursor.start - offset, count - filled)
            if filled + size < count:
                prefetch_later_leaf(self, cursor, 1)
            unpack(self, cursor.symbol + offset, size, codes + filled, count - filled)
            filled, offset = filled + size, 0
            if filled >= count:
                break
            next_terminal(self.grammar, cursor)
        return filled

    cdef int compare(self, Pattern pattern, Comparison* jobs, int64_t count) except -1 nogil:
        """Answer the jobs, descending for several at once so that their cache misses overlap."""
        cdef Cursor[LANES] cursors
        cdef int64_t[LANES] positions
        cdef int64_t lanes, lane, offset
        while count > 0:
            lanes = min(count, LANES)
            for lane in range(lanes):
                positions[lane] = jobs[lane].position
            self.grammar.seek(cursors, positions, lanes)
            for lane in range(lanes):
                if cursors[lane].symbol != GAP:
                    offset = positions[lane] - cursors[lane].start
                    prefetch_leaf(self, cursors[lane].symbol + offset)
                    prefetch_later_leaf(self, &cursors[lane], 1)
                    prefetch(pattern.letters + jobs[lane].start)
            for lane in range(lanes):
                self.follow(&cursors[lane], pattern, &jobs[lane])
            jobs, count = jobs + lanes, count - lanes
        return 0

    cdef int follow(self, Cursor* cursor, Pattern pattern, Comparison* job) except -1 nogil:
        """Compare from a cursor that is on the job's position."""
        cdef int64_t start = job.start, limit = job.limit, offset = job.position - cursor.start
        cdef int64_t leaf_end, equal, letter
        while start < limit and cursor.symbol != GAP:
            if cursor.height:
                if pattern.letters_before_hashing <= 0:
                    start += self.skip(cursor, pattern, start, limit)
                else:
                    descend(self.grammar, cursor, cursor.start)
                continue
            prefetch_later_leaf(self, cursor, 2)
            letter = cursor.symbol + offset - start
            leaf_end = min(limit, start + cursor.end - cursor.start - offset)
            pattern.letters_before_hashing -= leaf_end - start
            while start < leaf_end:
                equal = trailing_zeros(
                    leaf_word(self, letter + start) ^ letters_from(pattern, start)
                    | 1ULL << 2 * WORD_LETTERS
                ) >> 1
                start += equal
                if equal < WORD_LETTERS:
                    break
            if start < leaf_end or leaf_end == limit:
                break
            start, offset = leaf_end, 0
            advance(self.grammar, cursor)
        job.end = min(start, limit)
        return 0

    cdef int64_t skip(
        self, Cursor* cursor, Pattern pattern, int64_t start, int64_t limit
    ) except -1 nogil:
        """Pass the rules from the cursor on that match at `start`, or enter the one that does not.

        Returns the letters passed.
        """
        cdef int64_t size = cursor.end - cursor.start, good = cursor.top, stride = 1
        if not pattern.fingerprinted:
            pattern.fingerprint_prefixes(self.base)
        if cursor.height == self.grammar.height:
            while self.top_matches(cursor, good + stride, pattern, start, limit):
                good, stride = good + stride, 2 * stride
            while stride > 1:
                stride >>= 1
                good += stride * self.top_matches(cursor, good + stride, pattern, start, limit)
            if good > cursor.top:
                size = value_at(self.grammar.top_starts, good) - cursor.start
                move_to_top(self.grammar, cursor, good)
                return size
        elif size <= limit - start and pattern.prefixes[start + size] == multiply_add(
            pattern.prefixes[start],
            base_power(pattern, size),
            self.fingerprints[cursor.height][cursor.rules[cursor.height].row],
        ):
            advance(self.grammar, cursor)
            return size
        descend(self.grammar, cursor, cursor.start)
        return 0

    cdef bint top_matches(
        self, Cursor* cursor, int64_t end, Pattern pattern, int64_t start, int64_t limit
    ) noexcept nogil:
        """Whether the top's rules from the cursor's up to `end` match at `start`."""
        cdef const uint64_t* prefixes = self.fingerprints[self.grammar.height]
        cdef int64_t size = value_at(self.grammar.top_starts, end) - cursor.start
        cdef uint64_t power
        if end > self.grammar.top.count or not 0 < size <= limit - start:
            return False
        power = base_power(pattern, size)
        return multiply_add(pattern.prefixes[start], power, prefixes[end]) == multiply_add(
            prefixes[cursor.top], power, pattern.prefixes[start + size]
        )


cdef inline void unpack(
    Slp slp, int64_t letter, int64_t size, uint8_t* codes, int64_t room
) noexcept nogil:
    """Letters of the leaves. Eight are spread over a word at once, wherever there is room."""
    cdef int64_t done = 0
    cdef uint64_t word
    while done < size and done + 8 <= room:
        word = leaf_word(slp, letter + done) & 0xFFFF
        word = (word | word << 24) & 0x000000FF000000FFULL
        word = (word | word << 12) & 0x000F000F000F000FULL
        word = (word | word << 6) & 0x0303030303030303ULL
        memcpy(codes + done, &word, 8)
        done += 8
    word = leaf_word(slp, letter + done)
    while done < size:
        codes[done], word, done = word & 3, word >> 2, done + 1
