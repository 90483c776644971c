"""Backward search: the suffixes that start with a piece of the pattern, one more letter at a time.

They lie side by side, and mostly within one row of the move table, where a letter costs one step
of LF. In the middle of a long match, the table of leaps takes about nine letters at once. Whenever
a letter narrows the interval, one of its ends is at the end of a run: that *toehold* later gives
the position of an occurrence (Gagie, Navarro and Prezza, 2020).

Many pieces are searched in lockstep. Each goes from stage to stage, and asks for the memory that
it will need in the next. Those in one stage are served together, so that branches are foreseeable:

    FREE → LOOK_UP → ACROSS… → STEP… → APPROACH → BOARD → LEAP… → (STEP…) → FREE

A prefetch holds up the processor until its page has been looked up, and only those that stand close
together are looked up at once. In the loops of STEP and LEAP they do. The longer stages only note
their *wishes*, which are granted side by side.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._leaps cimport LONGEST_LEAP
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport Place, prefetch_rank, rank_of
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES
from wheelermap_cli.query._records cimport UNRANKED
from wheelermap_cli.query.search._by_leaps cimport approach, board, leap, leap_all, letters_ahead
from wheelermap_cli.query.search._by_letters cimport (
    look_up_kmer, start_afresh, step_across_rows, step_all,
)

import numpy as np

from wheelermap_cli.query import records


cdef enum:
    AHEAD = 16


cdef struct Kept:
    int64_t group
    int64_t start
    int64_t end
    Place top
    Place bottom
    Toehold toehold


cdef class Searcher:
    """A subclass says what to search: `take_answer` and then `go_on` are called for a free lane.

    With `skips_ranks`, a match that the leaps show to have one tag may get no interval. Its `rank`
    is then UNRANKED, its `low` 0, and its `high` its count.
    """

    def __init__(self, index, Pattern pattern not None, int64_t min_occ, bint skips_ranks=False):
        self.skips_ranks = skips_ranks and not index.tag_runs.stores_tags
        self.bwt, self.table, self.samples = index.rlbwt, index.kmer_table, index.samples
        self.leaps = index.leaps
        self.pattern, self.min_occ, self.untagged = pattern, min_occ, index.tag_runs.untagged
        self.kept = Vector(f"V{sizeof(Kept)}", 2 * pattern.read_count)

    cdef bint take_answer(self, Search* job) except -1 nogil:
        """And prefetch what `go_on` will read. False if the job has to run once more."""
        return True

    cdef bint go_on(self, Search* job) except -1 nogil:
        """`ask` anew; False if through. `job.first` is NULL if it has not asked yet."""
        return False

    cdef void ask(self, Search* job, int64_t letter, int64_t stride, int64_t wanted) noexcept nogil:
        """Match up to `wanted` letters, at least one, for as long as they occur often enough."""
        cdef int64_t k = self.table.k
        job.first = self.pattern.letters + letter
        job.stop, job.stride, job.complement = job.first + stride * wanted, stride, 3 * (stride > 0)
        job.least_kept = 0
        prefetch(job.first + stride * k)
        prefetch(job.first + stride * (k + LONGEST_LEAP))
        if wanted > k > 0:
            job.kmer = letters_ahead(self.pattern, job.first, stride) >> 64 - 2 * k
            wish_items(self, self.table.tops, job.kmer, job.kmer + 1)
        else:
            start_afresh(self.bwt, job)

    cdef bint keep(self, Search* job, int64_t group) except -1 nogil:
        """Add what a backward job matched to the results. If False, it has to run once more."""
        cdef Place bottom = job.bottom
        cdef int64_t end = job.first + 1 - self.pattern.letters
        if job.toehold.letter == NULL:  # no letter narrowed the k-mer's interval
            start_afresh(self.bwt, job)
            return False
        if job.span != WIDE:
            bottom = Place(job.top.row, job.top.offset + job.span)
        cdef Kept* kept = <Kept*>extend(self.kept, 1)
        kept.start, kept.end, kept.toehold = end - matched(job), end, job.toehold
        kept.group, kept.top, kept.bottom = group, job.top, bottom
        return True

    cdef int run(self) except -1 nogil:
        cdef Search[LANES] jobs
        cdef Queue[2][STAGES] queues
        cdef Queue* now = queues[0]
        cdef Queue* later = queues[1]
        cdef Search* job
        cdef int64_t number, free, active = LANES
        for number in range(STAGES):
            now[number].size = later[number].size = 0
        for number in range(LANES):
            jobs[number].lane, jobs[number].first = number, NULL
            put(now, FREE, &jobs[number])
        while active:
            # In this order, other work lies between each request for memory and its use.
            free, now[FREE].size = now[FREE].size, 0
            for job in now[FREE].jobs[:free]:
                put(now, FREE if not job.first or self.take_answer(job) else ACROSS, job)
            for job in now[ACROSS].jobs[:now[ACROSS].size]:
                put(later, step_across_rows(self, job), job)
            for job in now[SPLIT].jobs[:now[SPLIT].size]:
                put(later, leap(self, job), job)
            for job in now[BOARD].jobs[:now[BOARD].size]:
                put(later, board(self, job), job)
            grant_wishes(self)
            step_all(self, &now[STEP], later)
            for job in now[FREE].jobs[:now[FREE].size]:
                if self.go_on(job):
                    put(later, LOOK_UP if job.kmer >= 0 else ACROSS, job)
                else:
                    active -= 1
            for job in now[LOOK_UP].jobs[:now[LOOK_UP].size]:
                put(later, look_up_kmer(self, job), job)
            for job in now[APPROACH].jobs[:now[APPROACH].size]:
                put(later, approach(self, job), job)
            grant_wishes(self)
            leap_all(self, &now[LEAP], later)
            for number in range(STAGES):
                now[number].size = 0
            now, later = later, now
        return 0

    cdef results(self, int64_t groups, bint with_positions):
        """What was kept, by group, and the latest of each group first."""
        cdef int64_t[::1] ends = np.zeros(groups, np.int64)
        cdef Searched[::1] found = np.empty(self.kept.size, records.SEARCHED)
        cdef const Kept* kept = <Kept*>self.kept.data
        cdef int64_t number, low, last, count = self.kept.size
        cdef Searched* own
        with nogil:
            if with_positions:
                find_positions(self, <Kept*>self.kept.data, count)
            for number in range(count):
                ends[kept[number].group] += 1
            for number in range(1, groups):
                ends[number] += ends[number - 1]
            for number in range(count):
                prefetch_rank(self.bwt, max(kept[min(AHEAD, count - 1 - number)].top.row, 0))
                ends[kept.group] -= 1
                own = &found[ends[kept.group]]
                own[0] = Searched(
                    kept.start, kept.end, 0, kept.bottom.offset + 1 - kept.top.offset, UNRANKED,
                    kept.toehold.position - 1 - (kept.toehold.letter - self.pattern.letters)
                    + kept.start,
                )
                if kept.top.row != NO_ROW:
                    low = rank_of(self.bwt, kept.top)
                    last = low + own.high - 1
                    if kept.bottom.row != kept.top.row:
                        last = rank_of(self.bwt, kept.bottom)
                    own.low, own.high = low - self.untagged, last + 1 - self.untagged
                    own.rank = last if kept.toehold.is_bottom else low
                kept += 1
        return found.base


cdef class SubstringSearcher(Searcher):
    cdef const int64_t[:] starts, ends
    cdef int64_t begun
    cdef int64_t[LANES] asked

    def search(self, const int64_t[:] starts, const int64_t[:] ends, bint with_positions):
        """The intervals of substrings that occur."""
        fits = np.less(starts, ends) & np.less(-1, starts) & np.less(ends, self.pattern.size + 1)
        if len(starts) != len(ends) or not fits.all():
            raise IndexError("a substring is not within the pattern")
        self.starts, self.ends, self.begun, self.kept.size = starts, ends, 0, 0
        with nogil:
            self.run()
        return self.results(len(starts), with_positions)

    cdef bint take_answer(self, Search* job) except -1 nogil:
        return self.keep(job, self.asked[job.lane])

    cdef bint go_on(self, Search* job) except -1 nogil:
        cdef int64_t number = self.begun
        if number == self.starts.shape[0]:
            return False
        self.ask(job, self.ends[number] - 1, -1, self.ends[number] - self.starts[number])
        self.asked[job.lane], self.begun = number, number + 1
        return True


cdef inline void grant_wishes(Searcher self) noexcept nogil:
    cdef int64_t number, count = self.wish_count
    for number in range(0, count, 2):
        prefetch(self.wishes[number])
        prefetch(self.wishes[number + 1])
    self.wish_count = 0


cdef void find_positions(Searcher self, Kept* kept, int64_t count) noexcept nogil:
    """Of the toeholds that lack theirs."""
    cdef Toehold* asking[SAMPLE_LANES]
    cdef Place[SAMPLE_LANES] places
    cdef int64_t[SAMPLE_LANES] positions
    cdef int64_t done = 0, asked, number
    while done < count:
        asked = 0
        while done < count and asked < SAMPLE_LANES:
            asking[asked] = &kept[done].toehold
            asked, done = asked + (kept[done].toehold.position == 0), done + 1
        for number in range(asked):
            places[number] = asking[number].place
            prefetch(self.bwt.rows + places[number].row)
        self.samples.at_places(places, positions, asked)
        for number in range(asked):
            asking[number].position = positions[number]
