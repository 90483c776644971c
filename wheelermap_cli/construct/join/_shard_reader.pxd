cimport cython
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.construct.join._comparer cimport Comparer
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._walks cimport Walks
from wheelermap_cli.index.tags._tag_runs cimport TagRuns
from wheelermap_cli.index.text._neighbours cimport Neighbours, Suffix
from wheelermap_cli.index.text._rlbwt cimport Place, Rlbwt
from wheelermap_cli.index.text._samples cimport SAMPLE_LANES, Samples


cdef enum:
    BATCH = SAMPLE_LANES // 2


cdef struct ShardBlock:
    # Suffixes in a row with one tag and one letter before them. Ranks are the shard's own, and
    # positions those of the joined text.
    Suffix first
    Suffix last
    uint64_t first_key
    uint64_t last_key
    int64_t tag
    int64_t letter
    int64_t inner  # the common prefix of first and last
    int64_t common  # of the first and the suffix before it


@cython.final
cdef class ShardReader:
    cdef Rlbwt bwt
    cdef Samples samples
    cdef Neighbours above, below
    cdef TagRuns tag_runs
    cdef Comparer text
    cdef Walks walks
    cdef const int64_t[::1] labels
    cdef int64_t[::1] stretch_ends
    cdef bint tags_positions
    cdef int64_t strand, forward_shift, reverse_shift

    cdef Suffix start, last, previous  # of the range, and of the latest batch
    cdef uint64_t previous_key
    cdef Place place
    cdef int64_t rank, tag_run, tag_run_end, filled
    cdef Vector ready
    cdef ShardBlock* blocks  # the batch that is being made
    cdef ShardBlock* block  # the next, or NULL at the range's end

    cdef Suffix first_reaching(self, const unsigned char[::1] letters)
    cdef Suffix suffix_at(self, int64_t rank) noexcept nogil
    cdef Suffix walked(self, Suffix suffix, int64_t steps) noexcept nogil
    cdef int64_t step_sharing(self, Suffix* suffix, Neighbours way) noexcept nogil
    cdef void next_block(self) noexcept nogil
    cdef void find_blocks(self) noexcept nogil
    cdef void find_tags(self) noexcept nogil
    cdef void read_text(self) noexcept nogil
