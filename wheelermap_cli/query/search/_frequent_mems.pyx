"""f-MEMs, by backward search with interval sizes (after Gagie, "How to find long MEMs", 2024).

An f-MEM lies within a MEM. Each MEM cycles through three questions, and most are over after one:

WINDOW   Do the `min_length` letters from `start` occur often enough? If not, skip past the failure.
EXTEND   How far right does that go? Without the reverse strand to ask, double and then bisect.
RESTART  How far left does the match go that takes in one more letter? The next MEM starts there.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._kmer_table cimport KmerTable
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport Rlbwt
from wheelermap_cli.query.search._backward cimport Search, search
from wheelermap_cli.query.search._regions cimport Region

from wheelermap_cli.query.search import _regions


cdef enum:
    LANES = 1024


cdef enum Question:
    WINDOW
    EXTEND
    RESTART


cdef struct Lane:
    Question question
    int64_t start
    int64_t good  # the match reaches here
    int64_t bad  # and not here
    int64_t region_end


def find_frequent_matches(
    index, Pattern pattern not None, const Region[::1] mems, int64_t min_length, int64_t min_occ
):
    """The matches that occur often enough and are maximal within one of the MEMs, in no order."""
    cdef Vector found = Vector(_regions.REGION)
    cdef Rlbwt bwt = index.rlbwt
    cdef KmerTable table = index.kmer_table
    cdef Lane[LANES] lanes
    cdef Search[LANES] jobs
    cdef int64_t active = 0, begun = 0, turn
    cdef bint both_strands = not index.forward_only
    cdef Region mem
    with nogil:
        while active or begun < mems.shape[0]:
            while active < LANES and begun < mems.shape[0]:
                mem = mems[begun]
                lanes[active] = Lane(
                    EXTEND if both_strands else WINDOW, mem.start, mem.start, 0, mem.end
                )
                active, begun = active + 1, begun + 1
            for turn in range(active):
                ask(&lanes[turn], &jobs[turn], min_length, both_strands)
            search(bwt, table, pattern, jobs, active, min_occ)
            for turn in range(active - 1, -1, -1):
                take_answer(&lanes[turn], &jobs[turn], min_length, found)
                if lanes[turn].start + min_length > lanes[turn].region_end:
                    active -= 1
                    lanes[turn] = lanes[active]
    return found.array()


cdef void ask(const Lane* lane, Search* job, int64_t min_length, bint both_strands) noexcept nogil:
    cdef int64_t start = lane.start, end
    if lane.question == EXTEND and both_strands:
        job.letter, job.stride, job.wanted = start, 1, lane.region_end - start
        return
    if lane.question == WINDOW:
        end = start + min_length
    elif lane.question == EXTEND:
        end = min(2 * lane.good - start, (lane.good + lane.bad) // 2)
    else:
        start, end = start + 1, lane.good + 1
    job.letter, job.stride, job.wanted = end - 1, -1, end - start


cdef int take_answer(
    Lane* lane, const Search* job, int64_t min_length, Vector found
) except -1 nogil:
    cdef bint whole = job.matched == job.wanted
    if lane.question == RESTART or lane.question == WINDOW and not whole:
        lane.question, lane.start = WINDOW, job.letter + 1 - job.matched
        return 0
    if lane.question == WINDOW:
        lane.question, lane.good, lane.bad = EXTEND, job.letter + 1, lane.region_end + 1
    elif job.stride > 0:
        lane.good = max(lane.good, lane.start + job.matched)
        lane.bad = lane.good + 1
    elif whole:
        lane.good = job.letter + 1
    else:
        lane.bad = job.letter + 1
    if lane.good + 1 < lane.bad:
        return 0
    if lane.good - lane.start < min_length:  # a MEM's first question may be about a rare start
        lane.question, lane.start = WINDOW, lane.start + 1
        return 0
    (<Region*>extend(found, 1))[0] = Region(lane.start, lane.good)
    lane.question = RESTART
    if lane.good == lane.region_end:
        lane.start = lane.region_end
    return 0
