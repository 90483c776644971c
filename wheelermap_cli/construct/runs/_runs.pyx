"""Consumers of the sorted suffixes: the runs of the BWT, and the runs of the tag array.

Each takes blocks in order and appends the runs that they complete to `finished`, which the caller
may empty between calls.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED, Block, suffix_length
from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend

import numpy as np


cdef struct BwtRun:
    int64_t length
    int64_t first_position
    int64_t last_position
    int64_t letter
    # The rank of a least LCP since the letter's previous run (Bannai, Gagie and I, 2020). Suffixes
    # before it share more with that run; the others share more with this one.
    int64_t threshold


cdef struct TagRun:
    int64_t length
    int64_t first_position
    int64_t last_position
    int64_t tag
    int64_t before  # the common prefix of its first suffix and the one above: the paper's B
    int64_t within  # the common prefix of all its suffixes: the paper's W


def _record(fields):
    return np.dtype([(field, np.int64) for field in fields.split()])


cdef class BwtRuns:
    """Each separator counts as a run of its own here."""

    cdef readonly Vector finished
    cdef BwtRun run
    cdef int64_t rank
    cdef int64_t[OTHER + 1] least, least_rank

    def __cinit__(self):
        self.finished = Vector(_record("length first_position last_position letter threshold"))
        self.run.letter = OTHER
        for letter in range(OTHER):
            self.least[letter] = -1  # keeps the letter's first threshold at 0

    def consume(self, const Block[::1] blocks):
        cdef const Block* block
        cdef int64_t number, letter
        cdef bint starts_run
        with nogil:
            for number in range(blocks.shape[0]):
                block = &blocks[number]
                starts_run = block.letter != self.run.letter or block.letter == OTHER
                for letter in range(OTHER):
                    # A tie goes to the start of a run, where it splits no row of the move table.
                    self.offer(letter, block.common, self.rank, starts_run)
                if starts_run:
                    self.end_run()
                    self.run = BwtRun(
                        0, block.first_position, 0, block.letter, self.least_rank[block.letter]
                    )
                for letter in range(OTHER):
                    self.offer(letter, block.inner, self.rank + block.inner_offset, False)
                self.least[block.letter] = UNBOUNDED
                self.rank += block.size
                self.run.length += block.size
                self.run.last_position = block.last_position

    def finish(self):
        self.end_run()

    cdef inline void offer(
        self, int64_t letter, int64_t common, int64_t rank, bint wins_ties
    ) noexcept nogil:
        cdef bint wins = common < self.least[letter] + wins_ties
        self.least_rank[letter] = rank if wins else self.least_rank[letter]
        self.least[letter] = min(self.least[letter], common)

    cdef inline int end_run(self) except -1 nogil:
        if self.run.length:
            (<BwtRun*>extend(self.finished, 1))[0] = self.run
        return 0


cdef class TagRuns:
    """The suffixes that start at a separator have no tag, and are left out."""

    cdef readonly Vector finished
    cdef const int64_t[::1] fragment_ends
    cdef TagRun run

    def __init__(self, fragment_ends):
        self.finished = Vector(_record("length first_position last_position tag before within"))
        self.fragment_ends = fragment_ends
        self.run.tag = -1

    def consume(self, const Block[::1] blocks):
        cdef const Block* block
        cdef int64_t number
        with nogil:
            for number in range(blocks.shape[0]):
                block = &blocks[number]
                if block.tag < 0:
                    continue
                if block.tag == self.run.tag:
                    self.run.within = min(self.run.within, block.common, block.inner)
                else:
                    self.end_run()
                    self.run = TagRun(
                        0, block.first_position, 0, block.tag, block.common, block.inner
                    )
                self.run.length += block.size
                self.run.last_position = block.last_position

    def finish(self):
        self.end_run()

    cdef inline int end_run(self) except -1 nogil:
        if self.run.length == 1:
            self.run.within = min(
                suffix_length(self.fragment_ends, self.run.first_position), UNBOUNDED
            )
        if self.run.length:
            (<TagRun*>extend(self.finished, 1))[0] = self.run
        return 0
