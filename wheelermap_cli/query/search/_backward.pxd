from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._packed cimport Packed
from wheelermap_cli.index.text._kmer_table cimport KmerTable
from wheelermap_cli.index.text._leaps cimport Candidates, Leaps
from wheelermap_cli.index.text._pattern cimport Pattern
from wheelermap_cli.index.text._rlbwt cimport Place, Rlbwt
from wheelermap_cli.index.text._samples cimport Samples


cdef enum:
    LANES = 24
    WIDE = 1 << 30
    FEW_ROWS = 12  # an interval over more is followed by its two ends alone
    LONGEST_SCAN = 4 * FEW_ROWS
    MOST_WISHES = 16 * LANES  # no stage has more than 8 pairs for a job
    NO_ROW = -1  # of a search that ended within a leap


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


cdef struct Toehold:
    # A suffix from which LF led to an end of the interval, and whose position can be had.
    int64_t position  # as a row of leaps gave it; or 0, and then the samples know that of `place`
    Place place
    const uint8_t* letter  # the one that was matched there; NULL if there is no toehold yet
    bint is_bottom


cdef struct Search:
    Place top  # the first suffix that starts with the letters matched so far
    int64_t span  # how many more do; or WIDE, and then `bottom` is the last
    const uint8_t* letter  # the next to be matched
    const uint8_t* pause  # where to think again about leaping; not past `stop`
    int64_t stride  # -1; or +1 to match the reverse complement, where both strands are indexed
    int64_t complement
    const uint8_t* stop
    const uint8_t* first
    int64_t least_kept  # of a shorter match, only the length matters
    Place bottom
    Toehold toehold
    int64_t kmer  # whose interval is on its way from the table, or -1
    Candidates candidates  # on the way to the table of leaps
    int64_t lane


cdef struct Queue:
    int64_t size
    Search* jobs[LANES]


cdef struct Searched:
    int64_t start
    int64_t end
    int64_t low
    int64_t high
    int64_t rank
    int64_t position


cdef class Searcher:
    cdef Rlbwt bwt
    cdef KmerTable table
    cdef Leaps leaps
    cdef Samples samples
    cdef Pattern pattern
    cdef Vector kept
    cdef int64_t min_occ, untagged
    cdef bint skips_ranks
    cdef const void* wishes[MOST_WISHES]
    cdef int64_t wish_count

    cdef bint take_answer(self, Search* job) except -1 nogil
    cdef bint go_on(self, Search* job) except -1 nogil
    cdef void ask(self, Search* job, int64_t letter, int64_t stride, int64_t wanted) noexcept nogil
    cdef bint keep(self, Search* job, int64_t group) except -1 nogil
    cdef int run(self) except -1 nogil
    cdef results(self, int64_t groups, bint with_positions)


cdef inline int64_t matched(const Search* job) noexcept nogil:
    return (job.letter - job.first) * job.stride


cdef inline void wish(Searcher searcher, const void* first, const void* last) noexcept nogil:
    """For two cache lines, which are mostly neighbours or the same."""
    cdef int64_t count = searcher.wish_count
    searcher.wishes[count], searcher.wishes[count + 1] = first, last
    searcher.wish_count = count + 2


cdef inline void wish_rows(Searcher searcher, int64_t row, int64_t more) noexcept nogil:
    wish(searcher, searcher.bwt.rows + row, searcher.bwt.rows + row + more)


cdef inline void wish_items(
    Searcher searcher, Packed array, int64_t first, int64_t last
) noexcept nogil:
    cdef const uint8_t* items = array.data
    wish(searcher, items + (first * array.stride >> 3), items + (last * array.stride >> 3))


cdef inline void put(Queue* queues, Stage stage, Search* job) noexcept nogil:
    queues[stage].jobs[queues[stage].size] = job
    queues[stage].size += 1
