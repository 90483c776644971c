"""Sets the filter's bit of every k-mer of the text, reading each rule and leaf only once.

Where a symbol comes again, its inner k-mers are known. Only those that reach into it are new, and
they need no more than its first and its last k - 1 letters.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from wheelermap_cli.core._bits cimport load_word, prefetch
from wheelermap_cli.index.arrays._layers cimport (
    GAP, MAX_LAYERS, Cursor, advance, descend, move_to_top,
)
from wheelermap_cli.index.text._kmer_filter cimport MAX_FILTER_K, Probe, probe_for
from wheelermap_cli.index.text._slp cimport WORD_LETTERS, Slp, leaf_word


cdef enum:
    GROUP = 64  # k-mers whose cache misses overlap


@cython.final
cdef class KmerSetter:
    cdef Slp slp
    cdef uint8_t[::1] bits, seen
    cdef int64_t[MAX_LAYERS + 2] seen_starts  # a bit per symbol, by height
    cdef int64_t k, letters, waiting
    cdef uint64_t kmer
    cdef Probe[GROUP] pending
    cdef readonly int64_t top_size

    def __init__(self, Slp slp not None, int64_t k, bits, zeros):
        """`zeros(dtype, count)` gives room to work in."""
        if not 1 <= k <= MAX_FILTER_K or len(bits) < 8:
            raise ValueError("no filter has this shape")
        self.slp, self.k, self.bits, self.top_size = slp, k, bits, slp.grammar.top.count
        self.seen_starts[1] = slp.last_letter + 1
        for layer in range(slp.grammar.height):
            self.seen_starts[layer + 2] = (
                self.seen_starts[layer + 1] + slp.grammar.layers[layer].last_rule + 1
            )
        self.seen = zeros("u1", self.seen_starts[slp.grammar.height + 1] // 8 + 1)

    def read_top(self, int64_t first, int64_t stop):
        """Go on through these symbols of the top rule."""
        cdef Cursor cursor
        with nogil:
            move_to_top(self.slp.grammar, &cursor, first)
            while cursor.top < min(stop, self.top_size):
                if cursor.symbol == GAP:
                    self.letters = 0
                    move_to_top(self.slp.grammar, &cursor, cursor.top + 1)
                elif not self.is_new(&cursor) and cursor.end - cursor.start > 2 * self.k:
                    self.add_letters(self.word_at(&cursor, 0), self.k - 1)
                    self.kmer = self.word_at(&cursor, cursor.end - cursor.start - self.k)
                    advance(self.slp.grammar, &cursor)
                elif cursor.height:
                    descend(self.slp.grammar, &cursor, cursor.start)
                else:
                    self.add_leaf(cursor.symbol, cursor.end - cursor.start)
                    advance(self.slp.grammar, &cursor)
            self.set_pending()

    cdef inline bint is_new(self, const Cursor* cursor) noexcept nogil:
        cdef int64_t bit = min(
            self.seen_starts[cursor.height] + cursor.symbol, self.seen_starts[cursor.height + 1] - 1
        )
        cdef uint8_t before = self.seen[bit >> 3]
        self.seen[bit >> 3] = before | 1 << (bit & 7)
        return not before >> (bit & 7) & 1

    cdef uint64_t word_at(self, const Cursor* cursor, int64_t offset) noexcept nogil:
        """The k letters from that offset of the cursor's symbol."""
        cdef uint8_t[MAX_FILTER_K] codes
        cdef uint64_t word = 0
        cdef int64_t number
        if not cursor.height:
            return leaf_word(self.slp, cursor.symbol + offset) & ((1ULL << 2 * self.k) - 1)
        for number in range(self.slp.letters(cursor.start + offset, self.k, codes, None)):
            word |= <uint64_t>codes[number] << 2 * number
        return word

    cdef inline void add_leaf(self, int64_t letter, int64_t count) noexcept nogil:
        while count > 0:
            self.add_letters(leaf_word(self.slp, letter), min(count, WORD_LETTERS))
            letter, count = letter + WORD_LETTERS, count - WORD_LETTERS

    cdef inline void add_letters(self, uint64_t word, int64_t count) noexcept nogil:
        cdef Probe probe
        for _ in range(count):
            self.kmer, word = self.kmer >> 2 | (word & 3) << 2 * (self.k - 1), word >> 2
            self.letters += 1
            if self.letters >= self.k:
                probe = probe_for(self.kmer, self.k, self.bits.shape[0])
                self.pending[self.waiting] = probe
                prefetch(&self.bits[probe.byte])
                self.waiting += 1
                if self.waiting == GROUP:
                    self.set_pending()

    cdef inline void set_pending(self) noexcept nogil:
        cdef Probe probe
        cdef uint64_t word
        for probe in self.pending[:self.waiting]:
            word = load_word(&self.bits[probe.byte]) | probe.mask
            memcpy(&self.bits[probe.byte], &word, 8)
        self.waiting = 0
