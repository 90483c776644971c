"""From the trail to the tag array: the paper's run, up and down, and the runs that a seed spans."""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.query._records cimport Seed
from wheelermap_cli.index.tags._hierarchy cimport Locus
from wheelermap_cli.index.arrays._packed cimport (
    at, nearby, predecessor, prefetch_at, prefetch_directory, prefetch_value, value_at,
)
from wheelermap_cli.index.text._rlbwt cimport prefetch_rank, rank_of
from wheelermap_cli.index.text._slp cimport Comparison
from wheelermap_cli.index.tags._tag_runs cimport shares
from wheelermap_cli.index.tags._tally cimport Tally, clear
from wheelermap_cli.query._search cimport Search, search
from wheelermap_cli.query._trail cimport Trail

import numpy as np

from wheelermap_cli.query import records


cdef enum:
    AHEAD = 8
    GROUP = 32
    SEARCHES = 512


cdef struct Statistics:
    int64_t len
    int64_t pos
    int64_t rank
    int64_t run
    int64_t up
    int64_t down


@cython.final
cdef class Locator:
    def __init__(self, index, Trail trail not None):
        self.trail, self.slp, self.runs = trail, index.slp, index.tag_runs
        self.nodes, self.listing, self.tally = index.hierarchy, index.listing, Tally()

    def locate(self, Seed[::1] seeds, bint exact):
        """Set the locus and `n_tags` of seeds that occur. Counts need `exact` loci."""
        cdef int64_t first = 0, number, size
        with nogil:
            while first < seeds.shape[0]:
                size = min(GROUP, seeds.shape[0] - first)
                self.find_ends(&seeds[first], size)
                for number in range(first, first + size):
                    self.expand(&seeds[number], exact)
                first += size

    cdef void runs_of(self, int64_t* ranks, int64_t count) noexcept nogil:
        """Replace each rank by its tag run."""
        cdef int64_t number
        for number in range(count):
            ranks[number] = max(0, ranks[number] - self.runs.untagged)
            prefetch_directory(self.runs.starts, ranks[number])
        for number in range(count):
            prefetch_value(self.runs.starts, nearby(self.runs.starts, ranks[number]))
        for number in range(count):
            ranks[number] = min(predecessor(self.runs.starts, ranks[number]), self.runs.count - 1)
            prefetch(self.runs.short_common + 2 * ranks[number])
            prefetch_at(self.runs.tags, ranks[number])

    cdef int find_ends(self, Seed* seeds, int64_t count) except -1 nogil:
        """Find the tag run of one occurrence, and whether an end of it starts with the seed too.

        Up is needed only if the seed misses part of its run and could go on into the run above;
        down likewise. Most seeds need neither.
        """
        cdef int64_t[GROUP] runs
        cdef int64_t[2 * GROUP] asking, ends
        cdef Comparison[2 * GROUP] jobs
        cdef int64_t number, length, side, asked = 0
        cdef Seed* seed
        for number in range(count):
            runs[number] = seeds[number].start
        self.trail.ranks(runs, count)
        self.runs_of(runs, count)
        for number in range(count):
            seed = &seeds[number]
            length, seed.first = seed.end - seed.start, 2 * runs[number]
            seed.covers_run_boundary = shares(self.runs, seed.first + 1, length)
            if seed.covers_run_boundary:
                continue
            for side in range(2):
                if shares(self.runs, seed.first + 2 * side, length):
                    asking[asked], ends[asked] = number, seed.first + side
                    prefetch_at(self.runs.samples, ends[asked])
                    asked += 1
        for number in range(asked):
            seed = &seeds[asking[number]]
            jobs[number] = Comparison(seed.start, seed.end, at(self.runs.samples, ends[number]), 0)
        self.slp.compare(self.trail.pattern, jobs, asked)
        for number in range(asked):
            if jobs[number].end == jobs[number].limit:
                seed = &seeds[asking[number]]
                seed.first, seed.covers_run_boundary = ends[number], True
        return 0

    cdef int expand(self, Seed* seed, bint exact) except -1 nogil:
        cdef Locus locus = Locus(seed.first, seed.first, 0)
        if seed.covers_run_boundary:
            locus = self.nodes.around(seed.first, seed.end - seed.start, exact)
        seed.first, seed.last, seed.node = locus.first, locus.last, locus.node
        if locus.node:
            seed.n_tags = at(self.nodes.tag_counts, locus.node)
        elif locus.last >> 1 <= (locus.first >> 1) + 1:  # neighbouring runs differ
            seed.n_tags = (locus.last >> 1) - (locus.first >> 1) + 1
        else:
            clear(self.tally)
            self.listing.list_tags(locus, self.tally)
            seed.n_tags = self.tally.hits.size
        return 0

    def count(self, Seed[::1] seeds, bint only_within_runs):
        """Set `low` and `high` of exactly located seeds, by backward search where a run is cut."""
        cdef Search[SEARCHES] jobs
        cdef Seed* asking[SEARCHES]
        cdef Seed* seed
        cdef int64_t number = 0, asked, job
        with nogil:
            while number < seeds.shape[0]:
                asked = 0
                while number < seeds.shape[0] and asked < SEARCHES:
                    seed, number = &seeds[number], number + 1
                    if seed.covers_run_boundary and only_within_runs:
                        continue
                    if seed.covers_run_boundary and not seed.first & 1 and seed.last & 1:
                        seed.low = value_at(self.runs.starts, seed.first >> 1)
                        seed.high = value_at(self.runs.starts, (seed.last >> 1) + 1)
                        continue
                    jobs[asked].letter, jobs[asked].stride = seed.end - 1, -1
                    jobs[asked].wanted, asking[asked] = seed.end - seed.start, seed
                    asked += 1
                search(self.trail.bwt, self.trail.pattern, jobs, asked, 1)
                for job in range(asked):
                    prefetch_rank(self.trail.bwt, jobs[min(job + AHEAD, asked - 1)].top.row)
                    seed = asking[job]
                    seed.low = rank_of(self.trail.bwt, jobs[job].top) - self.runs.untagged
                    seed.high = rank_of(self.trail.bwt, jobs[job].bottom) + 1 - self.runs.untagged

    def statistics(self, const int64_t[::1] letters, const int64_t[::1] ends):
        """All six statistics for walked letters, given where their longest matches end."""
        result = np.empty(len(letters), records.STATISTICS)
        cdef Statistics[::1] table = result
        cdef int64_t[GROUP] positions, ranks, runs
        cdef Comparison[2 * GROUP] jobs
        cdef int64_t first = 0, size, number, side, letter
        with nogil:
            while first < letters.shape[0]:
                size = min(GROUP, letters.shape[0] - first)
                for number in range(size):
                    positions[number] = ranks[number] = letters[first + number]
                self.trail.positions(positions, size)
                self.trail.ranks(ranks, size)
                runs = ranks
                self.runs_of(runs, size)
                for number in range(size):
                    for side in range(2):
                        jobs[2 * number + side] = Comparison(
                            letters[first + number], ends[first + number],
                            at(self.runs.samples, 2 * runs[number] + side), 0,
                        )
                self.slp.compare(self.trail.pattern, jobs, 2 * size)
                for number in range(size):
                    letter = letters[first + number]
                    table[first + number] = Statistics(
                        ends[first + number] - letter, positions[number], ranks[number],
                        runs[number], jobs[2 * number].end - letter,
                        jobs[2 * number + 1].end - letter,
                    )
                first += size
        return result
