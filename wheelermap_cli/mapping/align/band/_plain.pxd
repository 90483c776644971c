from libc.stdint cimport int64_t, uint8_t


cdef enum:
    BLOCK = 16  # a band's width is a multiple of this, so that all forms fill the same cells
    NO_LETTER = 255  # among the rows; it is in no column
    UNMATCHED = 254  # among the columns; it is in no row


cdef struct Weights:
    # Of a local band. In any other, a match and each letter of a gap weigh 1.
    int match
    int across
    int down
    int start_bonus  # for an alignment that starts in row 0,
    int64_t end_lane  # in a lane from the band's `first_lane` up to this one


cdef struct Band:
    # The best score of each two prefixes, for some diagonals. A row is a prefix of one sequence,
    # and a lane is a diagonal:
    #
    #           lane  0 1 2 3
    #     row 0       . o > >        o  the empty prefixes
    #     row 1       v \ \ \        \  a match or mismatch, from the same lane of the row above
    #     row 2       \ \ \ \        v  a gap down, from the next lane of the row above
    #                                >  a gap across, from the lane before
    const uint8_t* down  # the letter that row r adds is down[r - 1]; N matches nothing
    const uint8_t* across  # the letter that lane k of row r adds is across[r + k]
    int64_t last_row
    int64_t width
    int64_t first_lane  # that of the empty prefixes
    bint is_local  # an alignment may start in any cell, so no score is below 0
    Weights local
    int mismatch
    int gap_open
    int long_gap_cost  # no gap across costs more than this; 0 for no such limit
    int drop  # stop at a row that is so far below the best one; 0 to fill all and find no best
    int64_t floor  # with `drop`: stop too where the last row can no longer score this
    int64_t end_bonus  # that the last row would get
    void* cells  # room for last_row + 4 rows; the first three are for the form's own use
    bint is_narrow  # they have 16 bits
    int64_t zero  # what they hold for a score of 0
    # What `fill` finds with `drop`:
    int64_t filled  # the last row that it filled
    int64_t best_row
    int64_t best


cdef class Form:
    cdef int64_t cell_size  # bytes
    cdef int64_t zero  # what a cell holds for a score of 0; it holds 0 if it is out of reach

    cdef void fill(self, Band* band) noexcept nogil
