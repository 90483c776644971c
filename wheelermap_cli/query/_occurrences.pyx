"""A seed's occurrences: which ranks they have, and, only if asked, where each lies in the text."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._partition cimport part_start
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.text._neighbours cimport Neighbours, Suffix
from wheelermap_cli.query._records cimport Seed
from wheelermap_cli.query.search._vicinity cimport Vicinity

import numpy as np

from wheelermap_cli.query import records


cdef struct Occurrence:
    int64_t seed
    int64_t position


@cython.final
cdef class OccurrenceCounter:
    """Counts the traced seeds that need no search, or that a search would be too slow for.

    The first `allowance` letters of seeds are left to the search. After that, a seed may first
    visit a neighbour per `letters_per_neighbour` of its letters.
    """

    cdef Vicinity vicinity
    cdef TagRuns runs
    cdef int64_t allowance, letters_per_neighbour

    def __init__(self, index, Vicinity vicinity not None, allowance, letters_per_neighbour):
        self.vicinity, self.runs = vicinity, index.tag_runs
        self.allowance, self.letters_per_neighbour = allowance, max(letters_per_neighbour, 1)

    def count(self, Seed[::1] seeds, bint only_within_runs):
        """Set `low` and `high` of exactly located seeds; returns those that are left to do."""
        cdef uint8_t[::1] is_left = np.zeros(len(seeds), np.uint8)
        cdef Seed* seed
        cdef int64_t number
        with nogil:
            for number in range(seeds.shape[0]):
                seed = &seeds[number]
                if seed.high or seed.covers_run_boundary and only_within_runs:
                    continue
                if not self.count_directly(seed):
                    is_left[number] = True
                    self.allowance -= seed.end - seed.start
        return np.flatnonzero(is_left)

    cdef inline bint count_directly(self, Seed* seed) except -1 nogil:
        """Whether the seed could be counted without a search."""
        cdef int64_t[2] ranks
        cdef int64_t most
        if seed.covers_run_boundary and not seed.first & 1 and seed.last & 1:
            seed.low = part_start(self.runs.parts, seed.first >> 1)
            seed.high = part_start(self.runs.parts, (seed.last >> 1) + 1)
            return True
        if self.allowance > 0:
            return False
        most = (seed.end - seed.start) // self.letters_per_neighbour
        if most < 2 or not self.vicinity.interval(seed.start, seed.end, most, ranks):
            return False
        seed.low, seed.high = ranks[0] - self.runs.untagged, ranks[1] + 1 - self.runs.untagged
        return True


@cython.final
cdef class OccurrenceLister:
    """Lists the occurrences of counted seeds: the known one, those above it, those below it."""

    cdef Neighbours above, below
    cdef const Seed[::1] seeds
    cdef int64_t untagged, suffixes
    cdef int64_t next_seed, above_left, below_left
    cdef Suffix top, bottom

    def __init__(self, index, const Seed[::1] seeds):
        self.above, self.below, self.seeds = index.above, index.below, seeds
        self.untagged, self.suffixes = index.tag_runs.untagged, index.rlbwt.size

    def take(self, int64_t most):
        """The next occurrences, at most so many; none at the end."""
        cdef Vector found = Vector(records.OCCURRENCE, min(most, 16 * len(self.seeds)))
        cdef int64_t position
        with nogil:
            while found.size < most:
                if self.above_left > 0:
                    self.above.step(&self.top)
                    position, self.above_left = self.top.position, self.above_left - 1
                elif self.below_left > 0:
                    self.below.step(&self.bottom)
                    position, self.below_left = self.bottom.position, self.below_left - 1
                elif self.next_seed < self.seeds.shape[0]:
                    position = self.start_seed()
                else:
                    break
                (<Occurrence*>extend(found, 1))[0] = Occurrence(self.next_seed - 1, position)
        return found.array()

    cdef int64_t start_seed(self) noexcept nogil:
        cdef const Seed* seed = &self.seeds[self.next_seed]
        cdef int64_t others = min(seed.high - seed.low, self.suffixes) - 1
        self.top = self.bottom = Suffix(seed.rank, seed.position)
        self.above_left = max(0, min(self.top.rank - self.untagged - seed.low, others))
        self.below_left = others - self.above_left
        self.next_seed += 1
        return self.top.position
