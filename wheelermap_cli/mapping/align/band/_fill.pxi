# Gotoh's dynamic program on a band, for LANES cells at a time. The including kernel defines:
#
#     Cell, Lanes        an unsigned score, and LANES of them
#     ZERO               the cell for a score of 0
#     load, store, everywhere(value), last_everywhere(lanes), first_of(lanes)
#     plus, minus, larger    lane by lane; `minus` stops at 0
#     one_lane_on(lanes, following)    in each lane, what the next one has
#     running_max(lanes)     in each lane, the largest up to it
#     where_equal(letters, letter, value)    `value` in the lanes whose letter is that one, or 0

from libc.string cimport memset

from wheelermap_cli.core._alphabet cimport OTHER


# Each case is a type, so that it is compiled without the work of the others.
cdef enum Local:
    LOCAL
cdef enum Dropping:
    DROPPING
cdef enum WithLongGap:
    WITH_LONG_GAP
cdef enum Whole:
    WHOLE

ctypedef fused Case:
    Local
    Dropping
    WithLongGap
    Whole


cdef inline void fill_band(Band* band) noexcept nogil:
    if band.is_local:
        fill_rows[Local](band, LOCAL)
    elif band.drop:
        fill_rows[Dropping](band, DROPPING)
    elif band.long_gap_cost:
        fill_rows[WithLongGap](band, WITH_LONG_GAP)
    else:
        fill_rows[Whole](band, WHOLE)


cdef void fill_rows(Band* band, Case _) noexcept nogil:
    """A gap across makes each cell depend on the one before it. But it loses as much in each lane,
    so with that loss added to the scores, its best start is a running maximum.
    """
    cdef bint is_local = Case is Local, finds_best = Case is Dropping
    cdef bint has_long_gap = Case is WithLongGap
    cdef int64_t width = band.width, row = 0, lane, top, best = 0, best_row = 0
    cdef Cell top_cell
    cdef Cell* downward = <Cell*>band.cells  # of the next row, by a gap down
    cdef Cell* above = downward + 2 * width
    cdef Cell* tops = above  # of each lane, in a local band
    cdef const uint8_t* across = band.across + is_local
    cdef Weights weights = band.local if is_local else Weights(1, 1, 1, 0, 0)
    cdef Cell[LANES] losses
    for lane in range(LANES):
        losses[lane] = lane * weights.across
    cdef Lanes numbers = load(losses), stride = everywhere(LANES * weights.across)
    cdef Lanes mismatch = everywhere(band.mismatch), one_down = everywhere(weights.down)
    cdef Lanes match = everywhere(band.mismatch + weights.match)
    cdef Lanes opening = everywhere(band.gap_open), numbered_opening = plus(numbers, opening)
    cdef Lanes long_gap_cost = everywhere(band.long_gap_cost)
    cdef Lanes letter, score, down, downs, following, starts, earlier, long_starts, highest
    cdef uint8_t code
    memset(downward, 0, (3 + is_local) * width * sizeof(Cell))
    if is_local:
        above += width
        for lane in range(band.first_lane, weights.end_lane):
            above[lane] = weights.start_bonus
    else:
        above[band.first_lane] = ZERO + band.mismatch  # row 0 then follows by a mismatch
    for row in range(is_local, band.last_row + 1):
        code = band.down[row - 1] if row else OTHER
        letter = everywhere(NO_LETTER if code == OTHER else code)
        earlier = long_starts = highest = everywhere(0)
        lane, downs = 0, load(downward)
        while lane < width:
            score = plus(load(above + lane), where_equal(across + lane, letter, match))
            following = load(downward + lane + LANES)  # a load across two fresh stores would stall
            down, downs = one_lane_on(downs, following), following
            score = larger(minus(score, mismatch), down)
            starts = running_max(plus(score, numbers))
            if has_long_gap:
                long_starts = larger(last_everywhere(long_starts), running_max(score))
                score = larger(score, minus(long_starts, long_gap_cost))
            score = larger(score, minus(larger(starts, earlier), numbered_opening))
            earlier = minus(larger(earlier, last_everywhere(starts)), stride)
            store(above + width + lane, score)
            store(downward + lane, minus(larger(down, minus(score, opening)), one_down))
            if is_local:
                store(tops + lane, larger(load(tops + lane), score))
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
