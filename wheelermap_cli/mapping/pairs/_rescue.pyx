"""Finds hits for a read where its mate says that it should be.

In so small a window, a short word means as much as a seed does in a genome.
"""

cimport cython
from libc.stdint cimport UINT16_MAX, int64_t, uint8_t, uint32_t
from libc.string cimport memset

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping._records cimport MAX_MAPQ, Hit
from wheelermap_cli.mapping.align._scoring cimport Read

import numpy as np

from wheelermap_cli.mapping import tuning

cdef int64_t WORD = tuning.RESCUE_WORD
cdef uint32_t WORD_MASK = 4 ** tuning.RESCUE_WORD - 1
cdef int64_t MAX_RESCUE_HITS = tuning.MAX_RESCUE_HITS


cdef inline uint32_t word_bucket(uint32_t letters) noexcept nogil:
    """Of the last WORD letters, at two bits each."""
    return <uint32_t>((letters & WORD_MASK) * 0x9E3779B1U) >> (32 - WORD_BUCKET_BITS)


@cython.final
cdef class Rescuer:
    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.text, self.read_in_table = haplotypes, Vector(np.uint8), -1
        self.hits = Vector(f"V{sizeof(Hit)}", MAX_RESCUE_HITS)

    cdef void learn(self, const Read* read) noexcept nogil:
        """Note where each word of the read ends."""
        cdef uint32_t word = 0
        cdef int64_t letter
        memset(self.word_ends, 0, sizeof(self.word_ends))
        for letter in range(min(read.length, UINT16_MAX)):
            word = word << 2 | read.letters[letter] & 3
            if letter + 1 >= WORD:
                self.word_ends[word_bucket(word)] = letter + 1
        self.read_in_table = read.number

    cdef int64_t search(self, const Read* read, Range window) except -1 nogil:
        """Fill `hits` with maximal matches, sorted by their starts, and return how many."""
        cdef int64_t size = window.end - window.start, count = 0, at = 0, end, start, shift, slot
        cdef uint8_t* text = <uint8_t*>reserve(self.text, max(size, 1))
        cdef const uint8_t* letters = read.letters
        cdef Hit* hits = <Hit*>self.hits.data
        cdef uint32_t word = 0
        if read.number != self.read_in_table:
            self.learn(read)
        self.haplotypes.letters(window.start, size, text)
        while at < size and count < MAX_RESCUE_HITS:
            word, at = word << 2 | text[at] & 3, at + 1
            start = end = self.word_ends[word_bucket(word)]
            if not end:
                continue
            shift = at - end
            while min(start, start + shift) > 0 and (
                letters[start - 1] == text[start - 1 + shift] != OTHER
            ):
                start -= 1
            if end - start < WORD:
                continue
            while end < min(read.length, size - shift) and (
                letters[end] == text[end + shift] != OTHER
            ):
                end += 1
            slot, count = count, count + 1
            while slot and hits[slot - 1].start > start:
                hits[slot], slot = hits[slot - 1], slot - 1
            hits[slot] = Hit(read.number, start, end, window.start + start + shift, MAX_MAPQ, 0, 1)
            while at < end + shift:
                word, at = word << 2 | text[at] & 3, at + 1
        return count
