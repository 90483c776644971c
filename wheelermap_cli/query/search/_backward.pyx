"""Backward search: the suffixes that start with a piece of the pattern, one more letter at a time.

They lie side by side, so only the first and the last are followed. Several pieces are searched in
lockstep, so that their cache misses overlap.
"""

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.arrays._packed cimport prefetch_at
from wheelermap_cli.index.text._kmer_table cimport KmerTable, kmer_interval
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport (
    LONG_SCAN, Place, Rlbwt, last_place, length_of, letter_of, lf, narrow, rank_of, settled,
)


cdef enum:
    LANES = 32
    AHEAD = 4


cdef void search(
    Rlbwt bwt, KmerTable table, Pattern pattern, Search* jobs, int64_t count, int64_t min_occ
) noexcept nogil:
    cdef Search* lanes[LANES]
    cdef Search* jobs_end = jobs + count
    cdef Search* job
    cdef int64_t active = 0, turn
    while active or jobs < jobs_end:
        while active < LANES and jobs < jobs_end:
            if jobs + AHEAD < jobs_end and jobs[AHEAD].wanted > table.k:
                prefetch_at(table.tops, first_kmer(pattern, jobs + AHEAD, table.k))
            jobs.matched = table.k
            if jobs.wanted <= table.k or not kmer_interval(
                table, first_kmer(pattern, jobs, table.k), &jobs.top, &jobs.bottom
            ):
                start_afresh(bwt, jobs)
            prefetch(bwt.rows + jobs.top.row)
            prefetch(bwt.rows + jobs.bottom.row)
            jobs.skipped = jobs.matched
            lanes[active] = jobs
            active, jobs = active + 1, jobs + 1
        turn = 0
        while turn < active:
            job = lanes[turn]
            if not advance(bwt, pattern, job, min_occ):
                if job.matched == job.skipped > 0:  # the k-mer itself may have been too rare
                    start_afresh(bwt, job)
                else:
                    active -= 1
                    lanes[turn] = lanes[active]
            turn += 1


cdef inline void start_afresh(Rlbwt bwt, Search* job) noexcept nogil:
    job.matched = job.skipped = 0
    job.top, job.bottom = Place(0, 0), last_place(bwt, bwt.row_count - 1)


cdef inline int64_t code_at(Pattern pattern, const Search* job, int64_t matched) noexcept nogil:
    return pattern.letters[job.letter + job.stride * matched] ^ (3 if job.stride > 0 else 0)


cdef inline uint64_t first_kmer(Pattern pattern, const Search* job, int64_t k) noexcept nogil:
    cdef uint64_t kmer = 0
    cdef int64_t matched
    for matched in range(k):
        kmer = kmer << 2 | code_at(pattern, job, matched)
    return kmer


cdef inline bint advance(Rlbwt bwt, Pattern pattern, Search* job, int64_t min_occ) noexcept nogil:
    """Match one more letter; False when the job is over."""
    cdef Place top = settled(bwt, job.top), bottom = job.bottom
    if bottom.row == job.top.row:  # as mostly: the scan goes on from the top's
        bottom = Place(top.row, max(0, top.offset + bottom.offset - job.top.offset))
    bottom = settled(bwt, bottom)
    if not narrow(bwt, &top, &bottom, code_at(pattern, job, job.matched)):
        return False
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
