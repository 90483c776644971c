"""Backward search on the move table, for several pieces of the pattern in lockstep."""

from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport (
    LONG_SCAN, Place, Rlbwt, length_of, letter_of, lf, nearest_row, rank_of, settled,
)


cdef enum:
    LANES = 16


cdef void search(
    Rlbwt bwt, Pattern pattern, Search* jobs, int64_t count, int64_t min_occ
) noexcept nogil:
    cdef Search* lanes[LANES]
    cdef Search* jobs_end = jobs + count
    cdef int64_t active = 0, turn, last_row = bwt.row_count - 1
    while active or jobs < jobs_end:
        while active < LANES and jobs < jobs_end:
            jobs.matched = 0
            jobs.top, jobs.bottom = Place(0, 0), Place(last_row, length_of(bwt.rows[last_row]) - 1)
            lanes[active] = jobs
            active, jobs = active + 1, jobs + 1
        for turn in range(active - 1, -1, -1):
            if not advance(bwt, pattern, lanes[turn], min_occ):
                active -= 1
                lanes[turn] = lanes[active]


cdef inline bint advance(Rlbwt bwt, Pattern pattern, Search* job, int64_t min_occ) noexcept nogil:
    """Match one more letter; False when the job is over."""
    cdef Place top = settled(bwt, job.top), bottom = settled(bwt, job.bottom)
    cdef int64_t code = pattern.letters[job.letter + job.stride * job.matched]
    code ^= 3 if job.stride > 0 else 0
    if letter_of(bwt.rows[top.row]) != code:
        top = Place(nearest_row(bwt, top.row, code, True), 0)
        if top.row > bottom.row:
            return False
    if letter_of(bwt.rows[bottom.row]) != code:
        bottom.row = nearest_row(bwt, bottom.row, code, False)
        bottom.offset = length_of(bwt.rows[bottom.row]) - 1
    job.top = lf(bwt, bwt.rows[top.row], top.offset)
    job.bottom = lf(bwt, bwt.rows[bottom.row], bottom.offset)
    if min_occ > 1 and not holds(bwt, top, bottom, job, min_occ):
        return False
    prefetch(bwt.rows + job.top.row)
    prefetch(bwt.rows + job.bottom.row + 2)
    job.matched += 1
    return job.matched < job.wanted


cdef inline bint holds(
    Rlbwt bwt, Place top, Place bottom, const Search* job, int64_t min_occ
) noexcept nogil:
    """Whether the letter of rows `top` and `bottom` occurs `min_occ` times from one to the other.

    Nearby rows are in the cache, which the new interval's are not yet.
    """
    cdef int64_t row, letter = letter_of(bwt.rows[top.row]), size = bottom.offset + 1 - top.offset
    if bottom.row - top.row > LONG_SCAN:
        return rank_of(bwt, job.bottom) + 1 - rank_of(bwt, job.top) >= min_occ
    for row in range(top.row, bottom.row):
        size += length_of(bwt.rows[row]) if letter_of(bwt.rows[row]) == letter else 0
    return size >= min_occ
