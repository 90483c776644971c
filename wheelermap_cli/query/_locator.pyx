"""From a seed to the tag array: the runs that it spans, and the paper's tag statistics.

The trail gives one occurrence, and so one run. The others lie next to it, as far on either side as
the entries of L are no shorter than the seed. Their grades mostly tell; where they do not, the
text of a run's end is compared with the seed.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.arrays._partition cimport part_length
from wheelermap_cli.index.tags._hierarchy cimport Hierarchy, Locus
from wheelermap_cli.index.tags._listing cimport Listing
from wheelermap_cli.index.tags._tag_runs cimport Grades, TagRuns, grade_at, grades_for
from wheelermap_cli.index.tags._tally cimport Tally
from wheelermap_cli.index.text._slp cimport Comparison, Slp
from wheelermap_cli.query._records cimport UNRANKED, Seed
from wheelermap_cli.query.search._trail cimport Trail

import numpy as np

from wheelermap_cli.query import records


cdef enum:
    GROUP = 512  # seeds in lockstep; few of them need a comparison
    NEARBY_RUNS = 32  # stepping over these is faster than a search


cdef struct Side:
    # The ends of runs on one side of a seed's occurrence, numbered outwards from 1.
    const Seed* seed
    int64_t origin  # end k is `origin + k * direction`
    int64_t direction
    int64_t enough  # the grade from which an entry of L is at least the seed's length
    int64_t matching  # this many ends are known to start with the seed
    int64_t failing  # this one is known not to, or lies too far out to matter
    int64_t probe  # the one to compare next


cdef struct Statistics:
    int64_t len
    int64_t pos
    int64_t rank
    int64_t run
    int64_t up
    int64_t down


@cython.final
cdef class Locator:
    cdef Trail trail
    cdef Slp slp
    cdef TagRuns runs
    cdef Hierarchy nodes
    cdef Listing listing
    cdef Tally tally

    def __init__(self, index, Trail trail not None):
        self.trail, self.slp, self.runs = trail, index.slp, index.tag_runs
        self.nodes, self.listing, self.tally = index.hierarchy, index.listing, Tally()

    def locate(self, Seed[::1] seeds, bint exact):
        """Set an occurrence, the locus and `n_tags` of traced seeds. Counts need `exact` loci."""
        cdef Side[2 * GROUP] sides
        cdef int64_t[GROUP] runs, positions
        cdef int64_t first = 0, number, size
        with nogil:
            while first < seeds.shape[0]:
                size = min(GROUP, seeds.shape[0] - first)
                for number in range(size):
                    runs[number] = positions[number] = seeds[first + number].start
                self.trail.ranks(runs, size)
                self.trail.positions(positions, size)
                for number in range(size):
                    seeds[first + number].rank = runs[number]
                    seeds[first + number].position = positions[number]
                self.runs_of(runs, size)
                for number in range(size):
                    prefetch(self.runs.grades + runs[min(number + 16, size - 1)])
                    self.read_grades(&seeds[first + number], runs[number], &sides[2 * number])
                self.compare_ends(sides, 2 * size)
                for number in range(size):
                    self.set_locus(&seeds[first + number], &sides[2 * number], exact)
                first += size

    cdef void runs_of(self, int64_t* ranks, int64_t count) noexcept nogil:
        """Replace each rank by its tag run."""
        cdef int64_t[GROUP] starts
        cdef int64_t number
        for number in range(count):
            ranks[number] -= self.runs.untagged
        self.runs.parts.parts_holding(ranks, starts, count)

    cdef inline void read_grades(self, const Seed* seed, int64_t run, Side* sides) noexcept nogil:
        """Start the two sides with what the grades alone say."""
        cdef Grades grades = grades_for(self.runs, seed.end - seed.start)
        cdef bint fills_run = grade_at(self.runs, 2 * run + 1) >= grades.enough
        cdef int64_t reach = 2 * self.nodes.block + 2, number, furthest, last
        cdef Side* side
        for number in range(2):
            side = &sides[number]
            side[0] = Side(seed, 2 * run + 1 - number, 2 * number - 1, grades.enough, 0, 0, 0)
            last = min(reach, 2 * (self.runs.count - run) - 1 if number else 2 * run + 1)
            furthest = 1
            while furthest < last and grade_after(self.runs, side, furthest) >= grades.possible:
                furthest += 1
            side.failing = furthest + 1
            if fills_run:
                note_match(self.runs, side, 1)
            # A side that may go on and on is likely to.
            side.probe = furthest if furthest == reach else middle(side)

    cdef int compare_ends(self, Side* sides, int64_t count) except -1 nogil:
        """Bisect each side until it is clear in which run the seed's occurrences stop."""
        cdef Side* undecided[2 * GROUP]
        cdef int64_t[2 * GROUP] ends
        cdef Comparison[2 * GROUP] jobs
        cdef int64_t number, active = 0, still
        cdef Side* side
        for number in range(count):
            undecided[active] = &sides[number]
            active += is_undecided(&sides[number])
        while active:
            for number in range(active):
                side = undecided[number]
                ends[number] = side.origin + side.probe * side.direction
            self.runs.positions(ends, active)
            for number in range(active):
                side = undecided[number]
                jobs[number] = Comparison(side.seed.start, side.seed.end, ends[number], 0)
            self.slp.compare(self.trail.pattern, jobs, active)
            still = 0
            for number in range(active):
                side = undecided[still] = undecided[number]
                if jobs[number].end == jobs[number].limit:
                    note_match(self.runs, side, side.probe)
                else:
                    note_failure(self.runs, side, side.probe)
                side.probe = middle(side)
                still += is_undecided(side)
            active = still
        return 0

    cdef inline int set_locus(self, Seed* seed, const Side* sides, bint exact) except -1 nogil:
        seed.covers_run_boundary = sides[0].matching + sides[1].matching > 0
        seed.first = seed.last = sides[1].origin
        if seed.covers_run_boundary:
            seed.first = sides[0].origin - sides[0].matching
            seed.last = sides[1].origin + sides[1].matching
        return finish_locus(seed, self.listing, self.tally, exact)

    def statistics(self, const int64_t[::1] letters, const int64_t[::1] ends):
        """All six statistics for traced letters, given where their longest matches end."""
        result = np.empty(len(letters), records.STATISTICS)
        cdef Statistics[::1] table = result
        cdef int64_t[GROUP] positions, ranks, runs
        cdef int64_t[2 * GROUP] run_ends
        cdef Comparison[2 * GROUP] jobs
        cdef int64_t first = 0, size, number, letter
        with nogil:
            while first < letters.shape[0]:
                size = min(GROUP, letters.shape[0] - first)
                for number in range(size):
                    positions[number] = ranks[number] = letters[first + number]
                self.trail.positions(positions, size)
                self.trail.ranks(ranks, size)
                runs = ranks
                self.runs_of(runs, size)
                for number in range(2 * size):
                    run_ends[number] = 2 * runs[number >> 1] + (number & 1)
                self.runs.positions(run_ends, 2 * size)
                for number in range(2 * size):
                    letter = first + (number >> 1)
                    jobs[number] = Comparison(letters[letter], ends[letter], run_ends[number], 0)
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


def locate_searched(index, Seed[::1] seeds, bint exact):
    """Set the locus and `n_tags` of those seeds whose intervals are known, which needs no L."""
    cdef TagRuns runs = index.tag_runs
    cdef Listing listing = index.listing
    cdef Tally tally = Tally()
    cdef Seed* asking[GROUP]
    cdef int64_t[GROUP] lows, starts
    cdef int64_t done = 0, size, number, run, start, end
    cdef Seed* seed
    with nogil:
        while done < seeds.shape[0]:
            size = 0
            while done < seeds.shape[0] and size < GROUP:
                asking[size] = seed = &seeds[done]
                lows[size], seed.n_tags, done = seed.low, seed.rank == UNRANKED, done + 1
                size += (seed.high != 0) & (seed.rank != UNRANKED)
            runs.parts.parts_holding(lows, starts, size)
            for number in range(size):
                seed, run, start = asking[number], lows[number], starts[number]
                seed.first, end = 2 * run + (seed.low > start), start + part_length(runs.parts, run)
                while end < seed.high and run < min(lows[number] + NEARBY_RUNS, runs.count - 1):
                    run, end = run + 1, end + part_length(runs.parts, run + 1)
                if end < seed.high:
                    run = seed.high - 1
                    runs.parts.parts_holding(&run, &start, 1)
                    end = start + part_length(runs.parts, run)
                seed.last = 2 * run + (end == seed.high)
                seed.covers_run_boundary = seed.first <= seed.last
                seed.first = min(seed.first, seed.last)
                if seed.last - seed.first > 3:
                    prefetch(runs.repeat_flags + (run >> 6))
            for number in range(size):
                finish_locus(asking[number], listing, tally, exact)


cdef inline int finish_locus(Seed* seed, Listing listing, Tally tally, bint exact) except -1 nogil:
    """From the ends that are known to start with the seed, to its node and its number of tags."""
    cdef Locus locus = Locus(seed.first, seed.last, 0)
    if seed.covers_run_boundary:
        locus = listing.nodes.widen(locus, seed.end - seed.start, exact)
    seed.first, seed.last, seed.node, seed.n_tags = locus.first, locus.last, locus.node, 1
    if locus.first >> 1 != locus.last >> 1:
        seed.n_tags = listing.count_tags(locus, tally)
    return 0


cdef inline int64_t grade_after(TagRuns runs, const Side* side, int64_t end) noexcept nogil:
    """Of the entry of L between this end of the side and the next."""
    return grade_at(runs, side.origin + end * side.direction + (side.direction > 0))


cdef inline void note_match(TagRuns runs, Side* side, int64_t end) noexcept nogil:
    while end + 1 < side.failing and grade_after(runs, side, end) >= side.enough:
        end += 1
    side.matching = end


cdef inline void note_failure(TagRuns runs, Side* side, int64_t end) noexcept nogil:
    while end - 1 > side.matching and grade_after(runs, side, end - 1) >= side.enough:
        end -= 1
    side.failing = end


cdef inline bint is_undecided(const Side* side) noexcept nogil:
    """Ends 2k and 2k + 1 belong to the k-th run out."""
    return side.matching >> 1 != (side.failing - 1) >> 1


cdef inline int64_t middle(const Side* side) noexcept nogil:
    return ((side.matching | 1) + side.failing) >> 1
