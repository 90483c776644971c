# The stages of a backward search that lead into the table of leaps, through it, and out again.

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport leading_zeros, prefetch
from wheelermap_cli.index.arrays._packed cimport at
from wheelermap_cli.index.text._leaps cimport (
    LEAP_BLOCK_BITS, LETTERS_SHIFT, LONGEST_LEAP, ONE_TAG, LeapRows, candidates_for, is_landing,
    leap_target, letter_count, letters_in, move_in, prefetch_leap, to_leap_place, to_move_place,
)
from wheelermap_cli.index.text._pattern cimport (
    Pattern, letters_from, letters_through, reverse_complement,
)
from wheelermap_cli.index.text._rlbwt cimport Place, length_of, prefetch_row, settled
from wheelermap_cli.query.search._backward cimport (
    APPROACH, BOARD, FEW_ROWS, FREE, LEAP, LONGEST_SCAN, NO_ROW, SPLIT, STEP, Queue, Search,
    Searcher, Stage, Toehold, matched, put, wish_items,
)


cdef inline Stage after_pause(Searcher searcher, Search* job) noexcept nogil:
    """Make for the leaps if the search is on a landing, or else pause again at the next."""
    if job.letter == job.stop:
        return FREE
    job.pause = job.stop
    if searcher.leaps is None:
        return STEP
    cdef int64_t k = searcher.leaps.k, ahead = max(0, k - matched(job))
    cdef int64_t worthwhile = letters_left(job) - k  # fewer letters do not pay for changing tables
    if ahead >= worthwhile:
        return STEP
    cdef const uint8_t* kmer = job.letter + (ahead - k) * job.stride
    cdef uint64_t letters = letters_ahead(searcher.pattern, kmer, job.stride)
    cdef const uint8_t* landings = &searcher.leaps.landings[0]
    cdef int64_t seen = ahead + LONGEST_LEAP - k, block
    while ahead < seen and not is_landing(landings, letters >> 64 - 2 * k):
        ahead, letters = ahead + 1, letters << 2
    if not ahead:
        block = job.top.row >> LEAP_BLOCK_BITS
        wish_items(searcher, searcher.leaps.directory, block, block + 2)
        return APPROACH
    if ahead < worthwhile:
        job.pause = job.letter + ahead * job.stride
    return STEP


cdef inline Stage approach(Searcher searcher, Search* job) noexcept nogil:
    job.top = settled(searcher.bwt, job.top)
    job.candidates = candidates_for(searcher.leaps, job.top.row)
    cdef int64_t row = job.candidates.first, last = min(job.candidates.last + 1, row + 3 * FEW_ROWS)
    while row <= last:
        wish_items(searcher, searcher.leaps.places, row, min(row + 3, last))
        row += 6  # about two cache lines
    return BOARD


cdef inline Stage board(Searcher searcher, Search* job) noexcept nogil:
    if to_leap_place(searcher.leaps, job.candidates, &job.top):
        return leap(searcher, job)
    return STEP  # only in a damaged index


cdef inline void leap_all(Searcher searcher, Queue* queue, Queue* later) noexcept nogil:
    """`leap`, spelled out for the common case: the interval lies within a row that fits."""
    if not queue.size:
        return
    cdef LeapRows table = searcher.leaps.rows
    cdef int64_t row, offset
    cdef uint64_t move, letters, ahead
    cdef Search* job
    for job in queue.jobs[:queue.size]:
        row, offset = job.top.row, job.top.offset
        move = move_in(&table, row) if row < table.last else 0
        if offset + job.span >= length_of(move):
            if move and offset >= length_of(move):
                row, offset = row + 1, offset - length_of(move)
                move = move_in(&table, row)
            if offset + job.span >= length_of(move):
                prefetch_leap(&table, row + 3)
                put(later, SPLIT, job)
                continue
        if job.toehold.position == 0 and offset == 0:
            note_leap(searcher, job, row)
        letters = letters_in(&table, row)
        ahead = letters_ahead(searcher.pattern, job.letter, job.stride)
        if fits(letters, ahead, letters_left(job)):
            take_leap(job, letters, leap_target(move, offset))
            prefetch_leap(&table, job.top.row)
            put(later, LEAP, job)
        else:
            put(later, end_within(searcher, job, letters, ahead), job)


cdef inline void take_leap(Search* job, uint64_t letters, Place target) noexcept nogil:
    job.top = target
    job.letter += letter_count(letters) * job.stride


cdef inline Stage leap(Searcher searcher, Search* job) noexcept nogil:
    """Take the leap that has the pattern's next letters, or else go back to the move table."""
    cdef Place top = job.top
    cdef uint64_t move = at(searcher.leaps.moves, top.row), letters
    cdef uint64_t ahead = letters_ahead(searcher.pattern, job.letter, job.stride)
    while top.offset >= length_of(move):
        top = Place(top.row + 1, top.offset - length_of(move))
        move = at(searcher.leaps.moves, top.row)
        if top.row > job.top.row + LONGEST_SCAN:
            return alight(searcher, job)
    if job.toehold.position == 0 and top.offset == 0:
        note_leap(searcher, job, top.row)
    if top.offset + job.span >= length_of(move):
        if not narrow_leaps(searcher, job, &top, ahead):
            return alight(searcher, job)
        move = at(searcher.leaps.moves, top.row)
    letters = at(searcher.leaps.letters, top.row)
    if not fits(letters, ahead, letters_left(job)):
        return end_within(searcher, job, letters, ahead)
    take_leap(job, letters, leap_target(move, top.offset))
    wish_items(searcher, searcher.leaps.letters, job.top.row, job.top.row + 2)
    return LEAP


cdef inline bint fits(uint64_t letters, uint64_t ahead, int64_t left) noexcept nogil:
    """Whether a row's letters are the next ones of the pattern, which has so many left."""
    cdef int64_t count = letter_count(letters)
    return 0 < count <= left and ahead >> 64 - 2 * count == letters >> LETTERS_SHIFT


cdef inline Stage end_within(
    Searcher searcher, Search* job, uint64_t letters, uint64_t ahead
) noexcept nogil:
    """The whole interval has these letters, which do not fit, so they show where the match ends.

    Single steps are left to find only its ranks, if it needs them.
    """
    cdef int64_t count = letter_count(letters)
    if not 0 < count <= LONGEST_LEAP:
        return alight(searcher, job)
    cdef uint64_t differences = ahead ^ (letters >> LETTERS_SHIFT) << 64 - 2 * count
    count = min(leading_zeros(differences | 1) >> 1, letters_left(job))
    if not (searcher.skips_ranks and letters & ONE_TAG or matched(job) + count < job.least_kept):
        return alight(searcher, job)
    job.top.row, job.letter = NO_ROW, job.letter + count * job.stride
    return FREE


cdef inline bint narrow_leaps(
    Searcher searcher, Search* job, Place* top, uint64_t ahead
) noexcept nogil:
    """Keep the rows of the interval that fit. If False, the job is as it was, and LF must decide.

    That is so if too few fit, if the rows are many, or if the toehold would be lost.
    """
    cdef int64_t row = top.row, left = job.span + 1 + top.offset, size, count = 0, first = 0
    cdef int64_t wanted = letters_left(job)
    cdef LeapRows table = searcher.leaps.rows
    cdef int64_t stop = min(row + LONGEST_SCAN, table.last + 1)
    cdef bint is_kept = False
    while left > 0:
        if row >= stop:
            return False
        size = min(length_of(move_in(&table, row)), left)
        is_kept = fits(letters_in(&table, row), ahead, wanted)
        first = first if count else row
        count, left, row = count + (size & -<int64_t>is_kept), left - size, row + 1
    count -= top.offset if first == top.row else 0
    if count < searcher.min_occ:
        return False
    if first != top.row:
        if not note_leap(searcher, job, first):
            return False
        top[0] = Place(first, 0)
    elif not is_kept and (job.toehold.letter == NULL or job.toehold.is_bottom):
        return False
    job.span = count - 1
    return True


cdef inline Stage alight(Searcher searcher, Search* job) noexcept nogil:
    """Go on by LF. Mostly the match is about to end, so no landing is looked for yet."""
    job.top = to_move_place(searcher.leaps, job.top)
    job.pause = job.letter + min(letters_left(job), LONGEST_LEAP) * job.stride
    prefetch(job.letter)
    prefetch(job.pause)
    prefetch_row(searcher.bwt, job.top.row)
    return STEP if job.letter != job.stop else FREE


cdef inline bint note_leap(Searcher searcher, Search* job, int64_t row) noexcept nogil:
    """The first suffix of this row of leaps is the top. False if its position is not stored."""
    cdef int64_t position = at(searcher.leaps.positions, row)
    if position:
        job.toehold = Toehold(position, Place(0, 0), job.letter, False)
    return position != 0


cdef inline int64_t letters_left(const Search* job) noexcept nogil:
    return (job.stop - job.letter) * job.stride


cdef inline uint64_t letters_ahead(
    Pattern pattern, const uint8_t* letter, int64_t stride
) noexcept nogil:
    """The next 29 that a search matches from this one on, from the highest bits down."""
    if stride < 0:
        return letters_through(pattern, letter - pattern.letters)
    return reverse_complement(letters_from(pattern, letter - pattern.letters))
