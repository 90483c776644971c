# The stages of a backward search that take its first k-mer, and then a letter at a time.

from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.text._kmer_table cimport kmer_interval
from wheelermap_cli.index.text._rlbwt cimport (
    MAX_ROW_LENGTH, OFFSET_BITS, TARGET_SHIFT, Place, Rlbwt, last_place, length_of, letter_of, lf,
    narrow, rank_of, settled,
)
from wheelermap_cli.query.search._backward cimport (
    ACROSS, FEW_ROWS, FREE, LONGEST_SCAN, STEP, WIDE, Queue, Search, Searcher, Stage, Toehold,
    matched, put, wish_rows,
)
from wheelermap_cli.query.search._by_leaps cimport after_pause


cdef inline void start_afresh(Rlbwt bwt, Search* job) noexcept nogil:
    job.letter, job.kmer, job.span = job.first, -1, WIDE
    job.top, job.bottom = Place(0, 0), last_place(bwt, bwt.row_count - 1)
    note_top(job, job.top)


cdef inline Stage look_up_kmer(Searcher searcher, Search* job) noexcept nogil:
    if kmer_interval(searcher.table, job.kmer, &job.top, &job.bottom):
        job.toehold.letter, job.toehold.position = NULL, 0
        job.letter, job.span = job.first + job.stride * searcher.table.k, WIDE
        wish_rows(searcher, job.top.row, 6)
        wish_rows(searcher, job.bottom.row, 2)
    else:
        start_afresh(searcher.bwt, job)
    return ACROSS


cdef inline void step_all(Searcher searcher, Queue* queue, Queue* later) noexcept nogil:
    """A step of each narrow interval. Most lie within a row: for those, `settled` and `lf` are
    spelled out, as this loop is the hottest.
    """
    cdef const uint64_t* rows = searcher.bwt.rows
    cdef int64_t row, offset, far, row_count = searcher.bwt.row_count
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
            put(later, after_pause(searcher, job), job)


cdef inline Stage step_across_rows(Searcher searcher, Search* job) noexcept nogil:
    cdef int64_t code = job.letter[0] ^ job.complement
    cdef Place top = settled(searcher.bwt, job.top)
    cdef bint occurs
    if job.span != WIDE:
        occurs = advance_by_scan(searcher.bwt, job, top, code, searcher.min_occ)
    else:
        job.pause = job.letter + job.stride
        occurs = advance_by_ends(searcher.bwt, job, top, code, searcher.min_occ)
    if occurs:
        job.letter += job.stride
        wish_rows(searcher, job.top.row, 6)
        if job.span == WIDE:
            wish_rows(searcher, job.bottom.row, 2)
            return ACROSS if job.letter != job.stop else FREE
        return STEP if job.letter != job.pause else after_pause(searcher, job)
    if searcher.min_occ > 1 and job.toehold.letter == NULL and matched(job) == searcher.table.k:
        start_afresh(searcher.bwt, job)  # the k-mer itself may have been too rare
        return ACROSS
    return FREE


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


cdef inline bint advance_by_ends(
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
    return True


cdef inline void note_top(Search* job, Place top) noexcept nogil:
    job.toehold = Toehold(0, top, job.letter, False)


cdef inline void note_bottom(Search* job, Place bottom) noexcept nogil:
    if job.toehold.letter == NULL or job.toehold.is_bottom:
        job.toehold = Toehold(0, bottom, job.letter, True)


cdef inline bint holds(Rlbwt bwt, Place top, Place bottom, int64_t min_occ) noexcept nogil:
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
