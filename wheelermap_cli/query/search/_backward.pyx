"""Backward search: the suffixes that start with a piece of the pattern, one more letter at a time.

They lie side by side, and mostly within one row of the move table, where a letter costs one step
of LF. In the middle of a long match, the table of leaps takes about ten letters at once. Whenever a
letter narrows the interval, one of its ends is at the end of a run: that *toehold* later gives the
position of an occurrence (Gagie, Navarro and Prezza, 2020).

Many pieces are searched in lockstep. Each goes from stage to stage, and asks for the memory that
it will need in the next. Those in one stage are served together, so that branches are foreseeable:

    FREE → LOOK_UP → ACROSS… → STEP… → APPROACH → BOARD → LEAP… → STEP… → FREE
"""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch, swapped_bytes
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.arrays._packed cimport at, prefetch_at
from wheelermap_cli.index.text._kmer_table cimport kmer_interval
from wheelermap_cli.index.text._leaps cimport (
    COUNT_BITS, LONGEST_LEAP, candidates_for, is_landing, leap_target, letter_count,
    prefetch_candidates, prefetch_leap, to_leap_place, to_move_place,
)
from wheelermap_cli.index.text._pattern cimport Pattern, letters_from, letters_through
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
    LONGEST_SCAN = 4 * FEW_ROWS
    AHEAD = 16


ctypedef int Stage

cdef enum:
    FREE  # has its answer, or has not been asked yet
    LOOK_UP  # its first letters, in the table of k-mers
    ACROSS  # a step of an interval that has several rows
    STEP  # of one that is likely to lie within a row
    APPROACH  # is on a landing, and reads the directory of the leaps
    BOARD  # finds its row among those, and takes the first leap
    LEAP  # `top` is a place in the table of leaps
    SPLIT  # the same, where the interval has several rows there
    STAGES


cdef struct Queue:
    int64_t size
    Search* jobs[LANES]


cdef struct Kept:
    int64_t start
    int64_t end
    Place top
    Place bottom
    Toehold toehold


cdef class Searcher:
    """A subclass says what to search: `go_on` is called whenever a lane is free."""

    def __init__(self, index, Pattern pattern not None, int64_t min_occ):
        self.bwt, self.table, self.samples = index.rlbwt, index.kmer_table, index.samples
        self.leaps = index.leaps
        self.pattern, self.min_occ, self.untagged = pattern, min_occ, index.tag_runs.untagged
        self.kept = Vector(f"V{sizeof(Kept)}", 2 * pattern.read_count)

    cdef void expect(self, const Search* job) noexcept nogil:
        """Bring into the cache what `go_on` will read for this answer."""

    cdef bint go_on(self, Search* job) except -1 nogil:
        """Take the lane's answer, unless `job.first` is NULL, and `ask` anew; False if through."""
        return False

    cdef void ask(self, Search* job, int64_t letter, int64_t stride, int64_t wanted) noexcept nogil:
        """Match up to `wanted` letters, at least one, for as long as they occur often enough."""
        cdef int64_t k = self.table.k
        job.first = self.pattern.letters + letter
        job.stop, job.stride, job.complement = job.first + stride * wanted, stride, 3 * (stride > 0)
        start_afresh(self.bwt, job)
        prefetch(job.first + stride * k)
        prefetch(job.first + stride * (k + LONGEST_LEAP))
        if wanted > k > 0:
            job.kmer = letters_ahead(self.pattern, job.first, stride) >> 64 - 2 * k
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
        cdef Queue[2][STAGES] queues
        cdef Queue* now = queues[0]
        cdef Queue* later = queues[1]
        cdef Search* job
        cdef int64_t number, active = LANES
        for number in range(STAGES):
            now[number].size = later[number].size = 0
        for number in range(LANES):
            jobs[number].lane, jobs[number].first = number, NULL
            put(now, FREE, &jobs[number])
        while active:
            # In this order, other work lies between each request for memory and its use.
            for job in now[FREE].jobs[:now[FREE].size]:
                if job.first:
                    self.expect(job)
            for job in now[ACROSS].jobs[:now[ACROSS].size]:
                put(later, step_across_rows(self, job), job)
            for job in now[FREE].jobs[:now[FREE].size]:
                if self.go_on(job):
                    put(later, LOOK_UP if job.kmer >= 0 else ACROSS, job)
                else:
                    active -= 1
            for job in now[LOOK_UP].jobs[:now[LOOK_UP].size]:
                put(later, look_up_kmer(self, job), job)
            step_all(self, &now[STEP], later)
            for job in now[APPROACH].jobs[:now[APPROACH].size]:
                put(later, approach(self, job), job)
            for job in now[BOARD].jobs[:now[BOARD].size]:
                put(later, board(self, job), job)
            leap_all(self, &now[LEAP], later)
            for job in now[SPLIT].jobs[:now[SPLIT].size]:
                put(later, leap(self, job), job)
            for number in range(STAGES):
                now[number].size = 0
            now, later = later, now
        return 0

    cdef results(self, bint with_positions):
        """What was kept, in no order."""
        cdef Searched[::1] found = np.empty(self.kept.size, records.SEARCHED)
        cdef const Kept* kept = <Kept*>self.kept.data
        cdef int64_t number, low, last, count = self.kept.size
        with nogil:
            if with_positions:
                find_positions(self, <Kept*>self.kept.data, count)
            for number in range(count):
                prefetch_rank(self.bwt, kept[min(AHEAD, count - 1 - number)].top.row)
                low = rank_of(self.bwt, kept.top)
                last = low + kept.bottom.offset - kept.top.offset
                if kept.bottom.row != kept.top.row:
                    last = rank_of(self.bwt, kept.bottom)
                found[number] = Searched(
                    kept.start, kept.end, low - self.untagged, last + 1 - self.untagged,
                    last if kept.toehold.is_bottom else low,
                    kept.toehold.position - 1 - (kept.toehold.letter - self.pattern.letters)
                    + kept.start,
                )
                kept += 1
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


cdef inline void put(Queue* queues, Stage stage, Search* job) noexcept nogil:
    queues[stage].jobs[queues[stage].size] = job
    queues[stage].size += 1


cdef inline int64_t letters_left(const Search* job) noexcept nogil:
    return (job.stop - job.letter) * job.stride


cdef inline uint64_t letters_ahead(
    Pattern pattern, const uint8_t* letter, int64_t stride
) noexcept nogil:
    """The next 29 that a search matches from this one on, from the highest bits down."""
    if stride < 0:
        return letters_through(pattern, letter - pattern.letters)
    cdef uint64_t word = ~letters_from(pattern, letter - pattern.letters)
    word = (word & 0x3333333333333333ULL) << 2 | word >> 2 & 0x3333333333333333ULL
    word = (word & 0x0F0F0F0F0F0F0F0FULL) << 4 | word >> 4 & 0x0F0F0F0F0F0F0F0FULL
    return swapped_bytes(word)


cdef inline void start_afresh(Rlbwt bwt, Search* job) noexcept nogil:
    job.letter, job.kmer, job.span = job.first, -1, WIDE
    job.top, job.bottom = Place(0, 0), last_place(bwt, bwt.row_count - 1)
    note_top(job, job.top)


cdef inline Stage look_up_kmer(Searcher self, Search* job) noexcept nogil:
    if kmer_interval(self.table, job.kmer, &job.top, &job.bottom):
        job.kmer, job.toehold.letter = -1, NULL
        job.letter += job.stride * self.table.k
        prefetch(self.bwt.rows + job.top.row)
        prefetch_row(self.bwt, job.bottom.row)
    else:
        start_afresh(self.bwt, job)
    return ACROSS


cdef void step_all(Searcher self, Queue* queue, Queue* later) noexcept nogil:
    """A step of each narrow interval. Most lie within a row: for those, `settled` and `lf` are
    spelled out, as this loop is the hottest.
    """
    cdef const uint64_t* rows = self.bwt.rows
    cdef int64_t row, offset, far, row_count = self.bwt.row_count
    cdef uint64_t word
    cdef Search* job
    for job in queue.jobs[:queue.size]:
        row, offset = job.top.row, job.top.offset
        word = rows[row]
        if offset + job.span >= length_of(word):
            far = row + FEW_ROWS
            while offset >= length_of(word) and row < far:
                row, offset = row + 1, offset - length_of(word)
                word = rows[row]
            if offset + job.span >= length_of(word):
                prefetch(rows + row + 6)
                put(later, ACROSS, job)
                continue
        if letter_of(word) != job.letter[0] ^ job.complement:
            put(later, FREE, job)
            continue
        job.top.row = row = min(<int64_t>(word >> TARGET_SHIFT), row_count)
        prefetch(rows + row)
        job.letter += job.stride
        job.top.offset = offset + (word >> OFFSET_BITS & MAX_ROW_LENGTH)
        prefetch(rows + row + 2)
        if job.letter != job.pause:
            put(later, STEP, job)
        else:
            put(later, after_pause(self, job), job)


cdef Stage step_across_rows(Searcher self, Search* job) noexcept nogil:
    cdef int64_t code = job.letter[0] ^ job.complement
    cdef Place top = settled(self.bwt, job.top)
    cdef bint occurs
    if job.span != WIDE:
        occurs = advance_by_scan(self.bwt, job, top, code, self.min_occ)
    else:
        job.pause = job.letter + job.stride
        occurs = advance_by_ends(self.bwt, job, top, code, self.min_occ)
    if occurs:
        job.letter += job.stride
        prefetch(self.bwt.rows + job.top.row)
        prefetch(self.bwt.rows + job.top.row + (7 if job.span == WIDE else 4))
        if job.span == WIDE:
            return ACROSS if job.letter != job.stop else FREE
        return STEP if job.letter != job.pause else after_pause(self, job)
    if self.min_occ > 1 and job.toehold.letter == NULL and matched(job) == self.table.k:
        start_afresh(self.bwt, job)  # the k-mer itself may have been too rare
        return ACROSS
    return FREE


cdef Stage after_pause(Searcher self, Search* job) noexcept nogil:
    """Make for the leaps if the search is on a landing, or else pause again at the next."""
    if job.letter == job.stop:
        return FREE
    job.pause = job.stop
    if self.leaps is None:
        return STEP
    cdef int64_t k = self.leaps.k, ahead = max(0, k - matched(job))
    cdef int64_t worthwhile = letters_left(job) - 2 * k  # one leap does not pay for changing tables
    if ahead >= worthwhile:
        return STEP
    cdef const uint8_t* kmer = job.letter + (ahead - k) * job.stride
    cdef uint64_t letters = letters_ahead(self.pattern, kmer, job.stride)
    cdef const uint8_t* landings = &self.leaps.landings[0]
    cdef int64_t seen = ahead + LONGEST_LEAP - k
    while ahead < seen and not is_landing(landings, letters >> 64 - 2 * k):
        ahead, letters = ahead + 1, letters << 2
    if not ahead:
        prefetch_candidates(self.leaps, job.top.row)
        return APPROACH
    if ahead < worthwhile:
        job.pause = job.letter + ahead * job.stride
    return STEP


cdef inline Stage approach(Searcher self, Search* job) noexcept nogil:
    job.top = settled(self.bwt, job.top)
    job.candidates = candidates_for(self.leaps, job.top.row)
    cdef int64_t row = job.candidates.first
    while row < min(job.candidates.last, job.candidates.first + LONGEST_SCAN):
        prefetch_at(self.leaps.places, row)
        row += 3  # about a cache line
    prefetch_at(self.leaps.places, job.candidates.last)
    return BOARD


cdef inline Stage board(Searcher self, Search* job) noexcept nogil:
    if to_leap_place(self.leaps, job.candidates, &job.top):
        return leap(self, job)
    return STEP  # only in a damaged index


cdef void leap_all(Searcher self, Queue* queue, Queue* later) noexcept nogil:
    """`leap`, spelled out for the common case: the interval lies within a row that fits."""
    cdef int64_t row, offset
    cdef uint64_t move, letters
    cdef Search* job
    for job in queue.jobs[:queue.size]:
        row, offset = job.top.row, job.top.offset
        move = at(self.leaps.moves, row)
        if offset >= length_of(move):
            row, offset = row + 1, offset - length_of(move)
            move = at(self.leaps.moves, row)
        if offset + job.span >= length_of(move):
            prefetch_leap(self.leaps, row + 3)
            put(later, SPLIT, job)
            continue
        if job.toehold.position == 0 and offset == 0:
            note_leap(self, job, row)
        letters = at(self.leaps.letters, row)
        if fits(letters, letters_ahead(self.pattern, job.letter, job.stride), letters_left(job)):
            put(later, take_leap(self, job, letters, leap_target(move, offset)), job)
        else:
            put(later, alight(self, job), job)


cdef inline Stage take_leap(
    Searcher self, Search* job, uint64_t letters, Place target
) noexcept nogil:
    job.top = target
    job.letter += letter_count(letters) * job.stride
    prefetch_leap(self.leaps, target.row)
    return LEAP


cdef Stage leap(Searcher self, Search* job) noexcept nogil:
    """Take the leap that has the pattern's next letters, or else go back to the move table."""
    cdef Place top = job.top
    cdef uint64_t move = at(self.leaps.moves, top.row), letters
    cdef uint64_t ahead = letters_ahead(self.pattern, job.letter, job.stride)
    while top.offset >= length_of(move):
        top = Place(top.row + 1, top.offset - length_of(move))
        move = at(self.leaps.moves, top.row)
        if top.row > job.top.row + LONGEST_SCAN:
            return alight(self, job)
    if job.toehold.position == 0 and top.offset == 0:
        note_leap(self, job, top.row)
    if top.offset + job.span >= length_of(move):
        if not narrow_leaps(self, job, &top, ahead):
            return alight(self, job)
        move = at(self.leaps.moves, top.row)
    letters = at(self.leaps.letters, top.row)
    if not fits(letters, ahead, letters_left(job)):
        return alight(self, job)
    return take_leap(self, job, letters, leap_target(move, top.offset))


cdef inline bint fits(uint64_t letters, uint64_t ahead, int64_t left) noexcept nogil:
    """Whether a row's letters are the next ones of the pattern, which has so many left."""
    cdef int64_t count = letter_count(letters)
    return 0 < count <= min(left, LONGEST_LEAP) and ahead >> 64 - 2 * count == letters >> COUNT_BITS


cdef bint narrow_leaps(Searcher self, Search* job, Place* top, uint64_t ahead) noexcept nogil:
    """Keep the rows of the interval that fit. If False, the job is as it was, and LF must decide.

    That is so if too few fit, if the rows are many, or if the toehold would be lost.
    """
    cdef int64_t row = top.row, left = job.span + 1 + top.offset, size, count = 0, first = 0
    cdef int64_t wanted = letters_left(job)
    cdef bint is_kept = False
    while left > 0:
        if row == top.row + LONGEST_SCAN:
            return False
        size = min(length_of(at(self.leaps.moves, row)), left)
        is_kept = fits(at(self.leaps.letters, row), ahead, wanted)
        first = first if count else row
        count, left, row = count + (size & -<int64_t>is_kept), left - size, row + 1
    count -= top.offset if first == top.row else 0
    if count < self.min_occ:
        return False
    if first != top.row:
        if not note_leap(self, job, first):
            return False
        top[0] = Place(first, 0)
    elif not is_kept and (job.toehold.letter == NULL or job.toehold.is_bottom):
        return False
    job.span = count - 1
    return True


cdef inline Stage alight(Searcher self, Search* job) noexcept nogil:
    """Go on by LF. Mostly the match is about to end, so no landing is looked for yet."""
    job.top = to_move_place(self.leaps, job.top)
    job.pause = job.letter + min(letters_left(job), LONGEST_LEAP) * job.stride
    prefetch(job.letter)
    prefetch(job.pause)
    prefetch_row(self.bwt, job.top.row)
    return STEP if job.letter != job.stop else FREE


cdef inline bint advance_by_scan(
    Rlbwt bwt, Search* job, Place top, int64_t code, int64_t min_occ
) noexcept nogil:
    """Count the letter in each of the interval's few rows."""
    cdef int64_t row = top.row, left = job.span + 1 + top.offset, size, count = 0
    cdef int64_t first = 0, last = 0, stop = min(row + LONGEST_SCAN, bwt.row_count)
    cdef bint has_letter
    while left > 0 and row < stop:
        size, has_letter = min(length_of(bwt.rows[row]), left), letter_of(bwt.rows[row]) == code
        first, last = first if count else row, row if has_letter else last
        count, left, row = count + (size & -<int64_t>has_letter), left - size, row + 1
    if left > 0 and row >= bwt.row_count:  # only in a damaged index
        return False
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
    job.toehold = Toehold(0, top, job.letter, False)


cdef inline void note_bottom(Search* job, Place bottom) noexcept nogil:
    if job.toehold.letter == NULL or job.toehold.is_bottom:
        job.toehold = Toehold(0, bottom, job.letter, True)


cdef inline bint note_leap(Searcher self, Search* job, int64_t row) noexcept nogil:
    """The first suffix of this row of leaps is the top. False if its position is not stored."""
    cdef int64_t position = at(self.leaps.positions, row)
    if position:
        job.toehold = Toehold(position, Place(0, 0), job.letter, False)
    return position != 0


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
