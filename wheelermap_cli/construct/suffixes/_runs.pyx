"""Consumers of the sorted suffixes: the runs of the BWT, and the runs of the tag array.

Each takes blocks in order and appends to its vectors, which the caller may empty between calls.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.construct._minima cimport UNBOUNDED
from wheelermap_cli.construct.suffixes._phrases cimport SEPARATOR, Block

import numpy as np


cdef class BwtRuns:
    """Per run: its first rank, its letter, its threshold, and the text positions of both ends.

    The threshold (Bannai, Gagie and I, 2020) is the rank of a least LCP since the previous run of
    the letter. Suffixes before it share more with that run; the others share more with this one.
    """

    cdef readonly Vector starts, letters, thresholds, samples
    cdef int64_t rank, letter, last_position
    cdef int64_t[SEPARATOR + 1] least, least_rank

    def __cinit__(self):
        self.starts, self.thresholds = Vector(np.int64), Vector(np.int64)
        self.letters, self.samples = Vector(np.uint8), Vector(np.int64)
        self.letter = -1
        for letter in range(SEPARATOR):
            self.least[letter] = -1  # keeps the letter's first threshold at 0

    def consume(self, const Block[::1] blocks):
        cdef const Block* block
        cdef int64_t number, letter
        cdef bint starts_run
        with nogil:
            for number in range(blocks.shape[0]):
                block = &blocks[number]
                starts_run = block.letter != self.letter
                for letter in range(SEPARATOR):
                    # A tie goes to the start of a run, where it splits no row of the move table.
                    self.offer(letter, block.common, self.rank, starts_run)
                if starts_run:
                    self.start_run(block)
                for letter in range(SEPARATOR):
                    self.offer(letter, block.inner, self.rank + block.inner_offset, False)
                self.least[block.letter] = UNBOUNDED
                self.rank += block.size
                self.last_position = block.last_position

    def finish(self):
        push(self.samples, self.last_position)
        push(self.starts, self.rank)

    cdef inline void offer(
        self, int64_t letter, int64_t common, int64_t rank, bint wins_ties
    ) noexcept nogil:
        cdef bint wins = common < self.least[letter] + wins_ties
        self.least_rank[letter] = rank if wins else self.least_rank[letter]
        self.least[letter] = min(self.least[letter], common)

    cdef int start_run(self, const Block* block) except -1 nogil:
        if self.rank:
            push(self.samples, self.last_position)
        push(self.samples, block.first_position)
        push(self.starts, self.rank)
        push(self.thresholds, self.least_rank[block.letter])
        (<uint8_t*>extend(self.letters, 1))[0] = self.letter = block.letter
        return 0


cdef class TagRuns:
    """Per run: its first rank, its tag, the text positions of both ends, and two entries of L.

    Ranks here leave out the suffixes that start at a separator, which have no tag.
    """

    cdef readonly Vector starts, tags, samples, common
    cdef const int64_t[::1] fragment_ends
    cdef int64_t rank, tag, first_position, last_position, within

    def __init__(self, fragment_ends):
        self.starts, self.tags, self.samples = Vector(np.int64), Vector(np.int64), Vector(np.int64)
        self.common = Vector(np.uint32)
        self.fragment_ends = fragment_ends
        self.tag = -1

    def consume(self, const Block[::1] blocks):
        cdef const Block* block
        cdef int64_t number
        with nogil:
            for number in range(blocks.shape[0]):
                block = &blocks[number]
                if block.tag < 0:
                    continue
                if block.tag == self.tag:
                    self.within = min(self.within, block.common, block.inner)
                else:
                    self.end_run(block.common)
                    push(self.tags, block.tag)
                    self.tag, self.within = block.tag, block.inner
                    self.first_position = block.first_position
                self.rank += block.size
                self.last_position = block.last_position

    def finish(self):
        self.end_run(0)

    cdef int end_run(self, uint32_t between) except -1 nogil:
        if self.rank:
            push(self.samples, self.first_position)
            push(self.samples, self.last_position)
            if self.first_position == self.last_position:
                self.within = min(self.suffix_length(self.first_position), UNBOUNDED)
            (<uint32_t*>extend(self.common, 1))[0] = self.within
        (<uint32_t*>extend(self.common, 1))[0] = between
        push(self.starts, self.rank)
        return 0

    cdef int64_t suffix_length(self, int64_t position) noexcept nogil:
        cdef int64_t low = 0, high = self.fragment_ends.shape[0] - 1, middle
        while low < high:
            middle = (low + high) >> 1
            if self.fragment_ends[middle] < position:
                low = middle + 1
            else:
                high = middle
        return self.fragment_ends[low] - position
