# The form in which a build or a join gives the sorted suffixes.

from libc.stdint cimport int64_t, uint32_t


cdef enum:
    UNBOUNDED = 0x7FFFFFFF  # where common prefixes saturate: no read is this long


cdef struct Block:
    # Consecutive suffixes of the text with one tag and one letter before them.
    int64_t size
    int64_t tag  # -1 for the suffixes that start at a separator
    int64_t first_position
    int64_t last_position
    int64_t inner_offset  # of the suffix that shares just `inner` letters with the one before
    uint32_t inner  # the common prefix of the whole block
    uint32_t common  # the common prefix of the first suffix and the one before
    int64_t letter


cdef inline int64_t suffix_length(
    const int64_t[::1] fragment_ends, int64_t position
) noexcept nogil:
    """The letters from the position to the next separator."""
    cdef const int64_t* end = &fragment_ends[0]
    cdef int64_t size = fragment_ends.shape[0], half
    while size > 1:
        half = size >> 1
        end += half & -<int64_t>(end[half - 1] < position)  # a branch would be unpredictable
        size -= half
    return end[0] - position
