# Gotoh's dynamic program on a band, for LANES cells at a time. The including kernel defines:
#
#     Cell, Lanes        an unsigned score, and LANES of them
#     ZERO               the cell for a score of 0
#     load, store, everywhere(value), last_everywhere(lanes), first_of(lanes)
#     plus, minus, larger    lane by lane; `minus` stops at 0
#     running_max(lanes)     in each lane, the largest up to it
#     where_equal(letters, letter, value)    `value` in the lanes whose letter is that one, or 0

from libc.string cimport memset

cdef Cell[BLOCK] LANE_NUMBERS = list(range(BLOCK))


cdef inline void fill_band(Band* band) noexcept nogil:
    """With constant arguments, so that each case is compiled without the work of the others."""
    if band.drop:
        fill_rows(band, False, True)
    elif band.long_gap_cost:
        fill_rows(band, True, False)
    else:
        fill_rows(band, False, False)


cdef inline void fill_rows(Band* band, bint has_long_gap, bint finds_best) noexcept nogil:
    """A gap across makes each cell depend on the one before it. But it loses one point a lane, so
    with the lanes' numbers added to the scores, its best start is a running maximum.
    """
    cdef int64_t width = band.width, row = 0, lane, top, best = 0, best_row = 0
    cdef Cell top_cell
    cdef Cell* downward = <Cell*>band.cells  # of the next row, by a gap down
    cdef Cell* above = downward + 2 * width
    cdef const uint8_t* across = band.across
    cdef Lanes one = everywhere(1), stride = everywhere(LANES), numbers = load(LANE_NUMBERS)
    cdef Lanes mismatch = everywhere(band.mismatch), match = plus(mismatch, one)
    cdef Lanes opening = everywhere(band.gap_open), numbered_opening = plus(numbers, opening)
    cdef Lanes long_gap_cost = everywhere(band.long_gap_cost)
    cdef Lanes letter, score, down, starts, earlier, long_starts, highest
    memset(downward, 0, 3 * width * sizeof(Cell))
    above[band.first_lane] = ZERO + band.mismatch  # row 0 then follows by a mismatch
    for row in range(band.last_row + 1):
        letter = everywhere(band.down[row - 1] if row else NO_LETTER)
        earlier = long_starts = highest = everywhere(0)
        lane = 0
        while lane < width:
            score = plus(load(above + lane), where_equal(across + lane, letter, match))
            down = load(downward + lane + 1)
            score = larger(minus(score, mismatch), down)
            starts = running_max(plus(score, numbers))
            if has_long_gap:
                long_starts = larger(last_everywhere(long_starts), running_max(score))
                score = larger(score, minus(long_starts, long_gap_cost))
            score = larger(score, minus(larger(starts, earlier), numbered_opening))
            earlier = minus(larger(earlier, last_everywhere(starts)), stride)
            store(above + width + lane, score)
            store(downward + lane, minus(larger(down, minus(score, opening)), one))
            if finds_best:
                highest = larger(highest, score)
            lane += LANES
        above, across = above + width, across + 1
        if finds_best:
            top_cell = first_of(last_everywhere(running_max(highest)))
            top = <int64_t>top_cell - ZERO
            best_row = row if top > best else best_row
            best = max(best, top)
            if top < best - band.drop:
                break
            if top + band.last_row - row + band.end_bonus < max(best, band.floor):
                break
    band.filled, band.best_row, band.best = row, best_row, best
