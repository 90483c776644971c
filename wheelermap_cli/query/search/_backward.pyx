"""Backward search: the suffixes that start with a piece of the pattern, one more letter at a time.

They lie side by side, and mostly within one row of the move table, where a letter costs one step
of LF. Several pieces are searched in lockstep, so that their cache misses overlap. Whenever a
letter narrows the interval, one of its ends is at the end of a run: that *toehold* later gives the
position of an occurrence (Gagie, Navarro and Prezza, 2020).
"""

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._packed cimport prefetch_at
from wheelermap_cli.index.text._kmer_table cimport kmer_interval
from wheelermap_cli.index.text._pattern cimport Pattern, sixteen_letters
from wheelermap_cli.index.text._rlbwt cimport (
    MAX_ROW_LENGTH, OFFSET_BITS, TARGET_SHIFT, Place, Rlbwt, last_place, length_of, letter_of, lf,
    narrow, prefetch_rank, prefetch_row, rank_of, settled,
)
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES

import numpy as np

from wheelermap_cli.query import records


cdef enum:
    WIDE = 1 << 30
    FEW_ROWS = 12  # an interval over more is followed by its two ends alone


cdef struct Kept:
    int64_t start
    int64_t end
    Place top
    Place bottom
    Toehold toehold


cdef struct Searched:
    int64_t start
    int64_t end
    int64_t low
    int64_t high
    int64_t rank
    int64_t position


cdef class Searcher:
    """A subclass says what to search: `go_on` is called whenever a lane is free."""

    def __init__(self, index, Pattern pattern not None, int64_t min_occ):
        self.bwt, self.table, self.samples = index.rlbwt, index.kmer_table, index.samples
        self.pattern, self.min_occ, self.untagged = pattern, min_occ, index.tag_runs.untagged
        self.kept = Vector(f"V{sizeof(Kept)}", 2 * pattern.read_count)

    cdef bint go_on(self, Search* job) except -1 nogil:
        """Take the lane's answer, unless `job.first` is NULL, and `ask` anew; False if through."""
        return False

    cdef void ask(self, Search* job, int64_t letter, int64_t stride, int64_t wanted) noexcept nogil:
        """Match up to `wanted` letters, at least one, for as long as they occur often enough."""
        cdef int64_t k = self.table.k
        job.first = self.pattern.letters + letter
        job.stop, job.stride, job.complement = job.first + stride * wanted, stride, 3 * (stride > 0)
        start_afresh(self.bwt, job)
        if wanted > k > 0:
            if stride < 0:
                job.kmer = sixteen_letters(self.pattern, letter + 1 - k) & ((1 << 2 * k) - 1)
            else:
                job.kmer = reversed_letters(~sixteen_letters(self.pattern, letter)) >> 32 - 2 * k
            prefetch_at(self.table.tops, job.kmer)

    cdef bint keep(self, Search* job) except -1 nogil:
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
        kept.top, kept.bottom = job.top, bottom
        return True

    cdef int run(self) except -1 nogil:
        cdef Search[LANES] jobs
        cdef Search* job
        cdef Search* end = &jobs[0]
        cdef int64_t lane
        for lane in range(LANES):
            end.lane, end.first = lane, NULL
            end += self.go_on(end)
        while end > &jobs[0]:
            job = step_within_rows(self.bwt.rows, self.bwt.row_count, jobs, end)
            while job < end:
                if job.letter == job.stop or not advance(self, job, settled(self.bwt, job.top)):
                    if not self.go_on(job):
                        end -= 1
                        job[0] = end[0]
                job = step_within_rows(self.bwt.rows, self.bwt.row_count, job + 1, end)
        return 0

    cdef results(self, bint with_positions):
        """What was kept, in no order."""
        cdef Searched[::1] found = np.zeros(self.kept.size, records.SEARCHED)
        cdef Place[SAMPLE_LANES] places
        cdef int64_t[SAMPLE_LANES] positions
        cdef const Kept* kept
        cdef int64_t done = 0, size, number, low, last
        with nogil:
            while done < self.kept.size:
                kept, size = <Kept*>self.kept.data + done, min(SAMPLE_LANES, self.kept.size - done)
                for number in range(size):
                    places[number], positions[number] = kept[number].toehold.place, 0
                    prefetch(self.bwt.rows + places[number].row)
                if with_positions:
                    self.samples.at_places(places, positions, size)
                for number in range(size):
                    prefetch_rank(self.bwt, kept[number].top.row)
                for number in range(size):
                    low = rank_of(self.bwt, kept.top)
                    last = low + kept.bottom.offset - kept.top.offset
                    if kept.bottom.row != kept.top.row:
                        last = rank_of(self.bwt, kept.bottom)
                    found[done + number] = Searched(
                        kept.start, kept.end, low - self.untagged, last + 1 - self.untagged,
                        last if kept.toehold.is_bottom else low,
                        positions[number] - 1 - (kept.toehold.letter - self.pattern.letters)
                        + kept.start,
                    )
                    kept += 1
                done += size
        return found.base


cdef class SubstringSearcher(Searcher):
    cdef const int64_t[:] starts, ends
    cdef int64_t begun
    cdef int64_t[LANES] asked
    cdef int64_t[::1] order

    def search(self, const int64_t[:] starts, const int64_t[:] ends, bint with_positions):
        """The intervals of substrings that occur."""
        fits = np.less(starts, ends) & np.less(-1, starts) & np.less(ends, self.pattern.size + 1)
        if len(starts) != len(ends) or not fits.all():
            raise IndexError("a substring is not within the pattern")
        self.starts, self.ends, self.begun, self.kept.size = starts, ends, 0, 0
        self.order = np.empty(len(starts), np.int64)
        with nogil:
            self.run()
        return self.results(with_positions).take(self.order)

    cdef bint go_on(self, Search* job) except -1 nogil:
        cdef int64_t number = self.begun
        if job.first:
            if not self.keep(job):
                return True
            self.order[self.asked[job.lane]] = self.kept.size - 1
        if number == self.starts.shape[0]:
            return False
        self.ask(job, self.ends[number] - 1, -1, self.ends[number] - self.starts[number])
        self.asked[job.lane], self.begun = number, number + 1
        return True


cdef Search* step_within_rows(
    const uint64_t* rows, int64_t row_count, Search* job, const Search* end
) noexcept nogil:
    """Take a step in job after job, and stop at one that is over or needs more than one row.

    Most of a query's time is spent here, so this is `settled` and `lf` on bare registers.
    """
    cdef int64_t row, offset, far
    cdef uint64_t word
    while job < end:
        row, offset = job.top.row, job.top.offset
        word = rows[row]
        if offset + job.span >= length_of(word):
            far = row + FEW_ROWS
            while offset >= length_of(word) and row < far:
                row, offset = row + 1, offset - length_of(word)
                word = rows[row]
            if offset + job.span >= length_of(word):
                break
        if letter_of(word) != job.letter[0] ^ job.complement:
            break
        job.top.row = row = min(<int64_t>(word >> TARGET_SHIFT), row_count)
        prefetch(rows + row)
        job.letter += job.stride
        job.top.offset = offset + (word >> OFFSET_BITS & MAX_ROW_LENGTH)
        prefetch(rows + row + 2)
        if job.letter == job.stop:
            break
        job += 1
    return job


cdef inline void start_afresh(Rlbwt bwt, Search* job) noexcept nogil:
    job.letter, job.kmer, job.span = job.first, -1, WIDE
    job.top, job.bottom = Place(0, 0), last_place(bwt, bwt.row_count - 1)
    note_top(job, job.top)


cdef inline uint64_t reversed_letters(uint64_t letters) noexcept nogil:
    """Of the low sixteen."""
    letters = (letters & 0x33333333ULL) << 2 | letters >> 2 & 0x33333333ULL
    letters = (letters & 0x0F0F0F0FULL) << 4 | letters >> 4 & 0x0F0F0F0FULL
    letters = (letters & 0x00FF00FFULL) << 8 | letters >> 8 & 0x00FF00FFULL
    return (letters & 0xFFFF) << 16 | letters >> 16


cdef bint advance(Searcher self, Search* job, Place top) noexcept nogil:
    """A step that involves more than one row; False when the job is over."""
    cdef int64_t code = job.letter[0] ^ job.complement
    cdef bint occurs
    if job.kmer >= 0:
        return look_up_kmer(self, job)
    if job.span != WIDE:
        occurs = advance_by_scan(self.bwt, job, top, code, self.min_occ)
    else:
        occurs = advance_by_ends(self.bwt, job, top, code, self.min_occ)
    if occurs:
        job.letter += job.stride
        prefetch(self.bwt.rows + job.top.row)
        prefetch(self.bwt.rows + job.top.row + 4)
        return job.letter != job.stop
    if self.min_occ > 1 and job.toehold.letter == NULL and matched(job) == self.table.k:
        start_afresh(self.bwt, job)  # the k-mer itself may have been too rare
        return True
    return False


cdef inline bint look_up_kmer(Searcher self, Search* job) noexcept nogil:
    if kmer_interval(self.table, job.kmer, &job.top, &job.bottom):
        job.kmer, job.toehold.letter = -1, NULL
        job.letter += job.stride * self.table.k
        prefetch(self.bwt.rows + job.top.row)
        prefetch(self.bwt.rows + job.bottom.row)
    else:
        start_afresh(self.bwt, job)
    return True


cdef inline bint advance_by_scan(
    Rlbwt bwt, Search* job, Place top, int64_t code, int64_t min_occ
) noexcept nogil:
    """Count the letter in each of the interval's few rows."""
    cdef int64_t row = top.row, left = job.span + 1 + top.offset, size, count = 0
    cdef int64_t first = 0, last = 0, stop = min(row + 4 * FEW_ROWS, bwt.row_count)
    cdef bint has_letter
    while left > 0 and row < stop:
        size, has_letter = min(length_of(bwt.rows[row]), left), letter_of(bwt.rows[row]) == code
        first, last = first if count else row, row if has_letter else last
        count, left, row = count + (size & -<int64_t>has_letter), left - size, row + 1
    if left > 0:  # the rows have become many
        job.bottom, job.span = Place(top.row, top.offset + job.span), WIDE
        return advance_by_ends(bwt, job, top, code, min_occ)
    count -= top.offset if first == top.row else 0
    if count < min_occ:
        return False
    if first != top.row:
        top = Place(first, 0)
        note_top(job, top)
    elif last != row - 1:
        note_bottom(job, last_place(bwt, last))
    job.top, job.span = lf(bwt, bwt.rows[top.row], top.offset), count - 1
    return True


cdef bint advance_by_ends(
    Rlbwt bwt, Search* job, Place old_top, int64_t code, int64_t min_occ
) noexcept nogil:
    cdef Place top = old_top, old_bottom = settled(bwt, job.bottom)
    cdef Place bottom = old_bottom
    cdef int64_t row, span = WIDE
    if not narrow(bwt, &top, &bottom, code):
        return False
    if bottom.row - top.row <= FEW_ROWS:
        span = bottom.offset - top.offset
        for row in range(top.row, bottom.row):
            span += length_of(bwt.rows[row]) & -<int64_t>(letter_of(bwt.rows[row]) == code)
        if span + 1 < min_occ:
            return False
    elif min_occ > 2 and not holds(bwt, top, bottom, min_occ):
        return False
    if top.row != old_top.row:
        note_top(job, top)
    elif bottom.row != old_bottom.row:
        note_bottom(job, bottom)
    job.top, job.span = lf(bwt, bwt.rows[top.row], top.offset), span
    job.bottom = lf(bwt, bwt.rows[bottom.row], bottom.offset)
    if span == WIDE:
        prefetch_row(bwt, job.bottom.row)
    return True


cdef inline void note_top(Search* job, Place top) noexcept nogil:
    job.toehold.place, job.toehold.letter, job.toehold.is_bottom = top, job.letter, False


cdef inline void note_bottom(Search* job, Place bottom) noexcept nogil:
    if job.toehold.letter == NULL or job.toehold.is_bottom:
        job.toehold.place, job.toehold.letter, job.toehold.is_bottom = bottom, job.letter, True


cdef bint holds(Rlbwt bwt, Place top, Place bottom, int64_t min_occ) noexcept nogil:
    """Whether the letter of rows `top` and `bottom` occurs `min_occ` times from one to the other.

    The first rows are in the cache, and mostly enough.
    """
    cdef int64_t row, letter = letter_of(bwt.rows[top.row]), size = bottom.offset + 1 - top.offset
    for row in range(top.row, top.row + FEW_ROWS):
        size += length_of(bwt.rows[row]) if letter_of(bwt.rows[row]) == letter else 0
        if size >= min_occ:
            return True
    top = lf(bwt, bwt.rows[top.row], top.offset)
    bottom = lf(bwt, bwt.rows[bottom.row], bottom.offset)
    return rank_of(bwt, bottom) + 1 - rank_of(bwt, top) >= min_occ
