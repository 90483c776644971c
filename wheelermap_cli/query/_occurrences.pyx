"""A seed's occurrences: which ranks they have, and, only if asked, where each lies in the text."""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._partition cimport part_start
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.text._kmer_table cimport KmerTable
from wheelermap_cli.index.text._neighbours cimport Suffix
from wheelermap_cli.index.text._rlbwt cimport prefetch_rank, rank_of
from wheelermap_cli.query._records cimport Seed
from wheelermap_cli.query.search._backward cimport Search, search
from wheelermap_cli.query.search._trail cimport Trail
from wheelermap_cli.query.search._vicinity cimport Vicinity

from wheelermap_cli.query import records


cdef enum:
    AHEAD = 8
    SEARCHES = 1024
    ANCHORS = 128


cdef struct Occurrence:
    int64_t seed
    int64_t position


@cython.final
cdef class OccurrenceCounter:
    """Backward search counts the first `allowance` letters of seeds.

    After that, a seed may first visit a neighbour per `letters_per_neighbour` of its letters.
    """

    cdef Trail trail
    cdef Vicinity vicinity
    cdef KmerTable table
    cdef TagRuns runs
    cdef int64_t allowance, letters_per_neighbour

    def __init__(self, index, Vicinity vicinity not None, allowance, letters_per_neighbour):
        self.vicinity, self.trail = vicinity, vicinity.trail
        self.table, self.runs = index.kmer_table, index.tag_runs
        self.allowance, self.letters_per_neighbour = allowance, max(letters_per_neighbour, 1)

    def count(self, Seed[::1] seeds, bint only_within_runs):
        """Set `low` and `high` of exactly located seeds."""
        cdef Search[SEARCHES] jobs
        cdef Seed* asking[SEARCHES]
        cdef Seed* seed
        cdef int64_t number = 0, asked, job
        with nogil:
            while number < seeds.shape[0]:
                asked = 0
                while number < seeds.shape[0] and asked < SEARCHES:
                    seed, number = &seeds[number], number + 1
                    if seed.covers_run_boundary and only_within_runs or self.count_directly(seed):
                        continue
                    jobs[asked].letter, jobs[asked].stride = seed.end - 1, -1
                    jobs[asked].wanted, asking[asked] = seed.end - seed.start, seed
                    self.allowance -= seed.end - seed.start
                    asked += 1
                search(self.trail.bwt, self.table, self.trail.pattern, jobs, asked, 1)
                for job in range(asked):
                    prefetch_rank(self.trail.bwt, jobs[min(job + AHEAD, asked - 1)].top.row)
                    seed = asking[job]
                    seed.low = rank_of(self.trail.bwt, jobs[job].top) - self.runs.untagged
                    seed.high = rank_of(self.trail.bwt, jobs[job].bottom) + 1 - self.runs.untagged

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
    """Lists the occurrences of counted seeds: the trail's own, those above it, those below it."""

    cdef Vicinity vicinity
    cdef const Seed[::1] seeds
    cdef int64_t untagged
    cdef int64_t next_seed, above_left, below_left
    cdef Suffix top, bottom
    cdef int64_t[ANCHORS] ranks, positions  # the trail's, for a group of seeds

    def __init__(self, index, Vicinity vicinity not None, const Seed[::1] seeds):
        self.vicinity, self.seeds, self.untagged = vicinity, seeds, index.tag_runs.untagged

    def take(self, int64_t most):
        """The next occurrences, at most so many; none at the end."""
        cdef Vector found = Vector(records.OCCURRENCE, min(most, 16 * len(self.seeds)))
        cdef int64_t position
        with nogil:
            while found.size < most:
                if self.above_left > 0:
                    self.vicinity.above.step(&self.top)
                    position, self.above_left = self.top.position, self.above_left - 1
                elif self.below_left > 0:
                    self.vicinity.below.step(&self.bottom)
                    position, self.below_left = self.bottom.position, self.below_left - 1
                elif self.next_seed < self.seeds.shape[0]:
                    position = self.start_seed()
                else:
                    break
                (<Occurrence*>extend(found, 1))[0] = Occurrence(self.next_seed - 1, position)
        return found.array()

    cdef int64_t start_seed(self) noexcept nogil:
        cdef const Seed* seed = &self.seeds[self.next_seed]
        cdef int64_t lane = self.next_seed % ANCHORS, size, number, others
        if lane == 0:
            size = min(ANCHORS, self.seeds.shape[0] - self.next_seed)
            for number in range(size):
                self.ranks[number] = self.positions[number] = seed[number].start
            self.vicinity.trail.ranks(self.ranks, size)
            self.vicinity.trail.positions(self.positions, size)
        self.top = self.bottom = Suffix(self.ranks[lane], self.positions[lane])
        others = min(seed.high - seed.low, self.vicinity.trail.bwt.size) - 1
        self.above_left = max(0, min(self.top.rank - self.untagged - seed.low, others))
        self.below_left = others - self.above_left
        self.next_seed += 1
        return self.top.position
