"""MEMs and f-MEMs by backward search alone (after Gagie, "How to find long MEMs", 2024).

A region is worked through from one end, by three questions:

WINDOW   Do the `min_length` letters from `start` occur often enough? If not, skip past the failure.
EXTEND   How far ahead does that go? This gives a MEM.
RESTART  How far back does the match go that takes in one more letter? The next MEM starts there.

A search only grows leftwards. With both strands, it grows rightwards on the reverse complement, and
the region is taken from right to left, so that EXTEND ends on the interval of the MEM itself. With
one strand, it is taken from left to right, and EXTEND doubles and then bisects. REPEAT then asks
for the longest match once more, to get its interval.
"""

from libc.stdint cimport INT64_MAX, int64_t, uint8_t

from wheelermap_cli.index.text._kmer_filter cimport (
    KmerFilter, Probe, may_occur, prefetch_probe, probe_at,
)
from wheelermap_cli.query.search._backward cimport LANES, Search, Searcher, matched
from wheelermap_cli.query.search._regions cimport Region

import numpy as np


cdef enum:
    CONVINCING = 6  # letters past a k-mer of the table: a match that long is hardly by chance
    QUESTION_COST = 4  # in letters
    NO_KMER = 1  # with both strands, no offset is positive


cdef enum Question:
    WINDOW
    EXTEND
    REPEAT  # of the longest EXTEND, for its interval
    RESTART


cdef struct Lane:
    # Going from right to left, offset x of the pattern is -x here.
    Question question
    int64_t start
    int64_t good  # the match reaches here
    int64_t bad  # and not here
    int64_t suspect  # the letter at which the latest EXTEND stopped
    int64_t end
    int64_t region
    int64_t allowance


cdef class MemSearcher(Searcher):
    cdef const Region[::1] regions
    cdef uint8_t[::1] given_up
    cdef Lane[LANES] lanes
    cdef int64_t begun, min_length, effort
    cdef bint both_strands
    cdef KmerFilter kmers

    def __init__(self, index, pattern, min_occ, skips_ranks=False):
        super().__init__(index, pattern, min_occ, skips_ranks)
        self.kmers = index.kmers

    def search(
        self, const Region[::1] regions, int64_t min_length, bint both_strands, int64_t effort
    ):
        """The matches that are maximal within a region; and which regions were hard.

        They are in the order of the regions, and with both strands in that of their starts.
        Unless `effort` is 0, a region is given up once it has been searched that many times over.
        """
        given_up = np.zeros(len(regions), bool)
        self.regions, self.given_up = regions, given_up.view(np.uint8)
        self.min_length, self.both_strands, self.effort = min_length, both_strands, effort
        self.begun = self.kept.size = 0
        with nogil:
            self.run()
        return self.results(len(regions), True), given_up

    cdef bint take_answer(self, Search* job) except -1 nogil:
        cdef Lane* lane = &self.lanes[job.lane]
        if lane.question == RESTART:
            self.move_start(lane, lane.good + 1 - matched(job), matched(job))
        elif lane.question == WINDOW:
            self.take_window(lane, job)
        elif lane.question == EXTEND and not self.both_strands:
            self.take_probe(lane, job)
        elif not self.take_longest(lane, job):
            return False
        lane.allowance -= matched(job) + QUESTION_COST
        cdef int64_t kmer = self.next_kmer(lane, lane.question, lane.start)
        while kmer != NO_KMER:
            prefetch_probe(self.kmers, self.probe(kmer))
            kmer = self.next_kmer(lane, WINDOW, kmer + 1)
        return True

    cdef bint go_on(self, Search* job) except -1 nogil:
        cdef Lane* lane = &self.lanes[job.lane]
        cdef Region region
        if job.first:
            self.pass_error(lane)
            if lane.start + self.min_length <= lane.end:
                if lane.allowance >= 0 or not self.effort:
                    self.ask_next(lane, job)
                    return True
                self.given_up[lane.region] = True
        if self.begun == self.regions.shape[0]:
            return False
        region = self.regions[self.begun]
        lane[0] = Lane(
            WINDOW, region.start, 0, 0, 0, region.end, self.begun,
            self.effort * (region.end - region.start + 16 * QUESTION_COST),
        )
        if self.both_strands:
            lane.question, lane.start, lane.end = EXTEND, -region.end, -region.start
        self.begun += 1
        self.ask_next(lane, job)
        return True

    cdef inline void ask_next(self, const Lane* lane, Search* job) noexcept nogil:
        cdef int64_t start = lane.start, end = lane.good
        if lane.question == EXTEND and self.both_strands:
            self.ask(job, -1 - start, -1, lane.end - start)
            job.least_kept = self.min_length
            return
        if lane.question == WINDOW:
            end = start + self.min_length
        elif lane.question == EXTEND:
            end = min(2 * lane.good - start, (lane.good + lane.bad) // 2)
        elif lane.question == RESTART:
            start, end = start + 1, lane.good + 1
        if self.both_strands:
            self.ask(job, -end, 1, end - start)
        else:
            self.ask(job, end - 1, -1, end - start)
        job.least_kept = 0 if lane.question == REPEAT else INT64_MAX

    cdef inline void take_window(self, Lane* lane, Search* job) noexcept nogil:
        """A window that fails rules out every start up to the letter at which it did."""
        cdef int64_t letters = matched(job)
        if job.letter != job.stop:
            self.move_start(lane, lane.start + self.min_length - letters, letters)
            return
        lane.good, lane.bad = lane.start + letters, lane.end + 1
        lane.question = EXTEND if self.both_strands or lane.good < lane.end else REPEAT

    cdef inline void take_probe(self, Lane* lane, Search* job) noexcept nogil:
        """With one strand, an EXTEND only tells whether the match reaches a guessed end."""
        cdef int64_t guess = lane.start + (job.first - job.stop)
        if job.letter == job.stop:
            lane.good = guess
        else:
            lane.bad = guess
        lane.question = EXTEND if lane.good + 1 < lane.bad else REPEAT

    cdef inline bint take_longest(self, Lane* lane, Search* job) except -1 nogil:
        """The longest match from `start`: of a REPEAT, or of an EXTEND with both strands."""
        cdef int64_t letters = matched(job)
        lane.suspect = lane.start + letters
        if letters < self.min_length:  # EXTEND was asked without a WINDOW
            lane.question, lane.start = WINDOW, lane.start + 1
            return True
        if not self.keep(job, lane.region):
            return False
        lane.question, lane.good = RESTART, lane.start + letters
        if lane.good == lane.end:
            lane.start = lane.end
        return True

    cdef inline int64_t next_kmer(
        self, const Lane* lane, Question question, int64_t start
    ) noexcept nogil:
        """The last k-mer that holds the suspect letter, and that a MEM from `start` would hold.

        After a MEM, the next may start far back and end with that letter.
        """
        cdef int64_t k = self.kmers.k, kmer = min(lane.suspect, start + self.min_length - k)
        if question == RESTART:
            kmer = lane.suspect + 1 - k
        if not self.both_strands or not k <= self.min_length <= lane.end - start:
            return NO_KMER
        return kmer if start <= kmer <= lane.end - k else NO_KMER

    cdef inline void pass_error(self, Lane* lane) noexcept nogil:
        """If the suspect letter is an error, the text lacks its k-mers, and no MEM holds one."""
        cdef int64_t kmer = self.next_kmer(lane, lane.question, lane.start)
        while kmer != NO_KMER and not may_occur(self.kmers, self.probe(kmer)):
            lane.question, lane.start = EXTEND if kmer == lane.suspect else WINDOW, kmer + 1
            kmer = self.next_kmer(lane, WINDOW, lane.start)

    cdef inline Probe probe(self, int64_t kmer) noexcept nogil:
        return probe_at(self.kmers, self.pattern, -kmer - self.kmers.k)

    cdef inline void move_start(self, Lane* lane, int64_t start, int64_t letters) noexcept nogil:
        """To where a match of `letters` begins. If that is likely to go on, WINDOW is spared."""
        cdef bint likely = self.both_strands and letters >= self.table.k + CONVINCING
        lane.question, lane.start = EXTEND if likely else WINDOW, start
