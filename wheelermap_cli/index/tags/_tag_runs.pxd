# Run q has ends 2q and 2q + 1: its first and last suffix. Entry e of L is the common prefix of
# ends e - 1 and e, so L[2q + 1] is the paper's W[q] and L[2q + 2] its B[q].

from libc.stdint cimport int64_t, uint16_t

from wheelermap_cli.index.arrays._packed cimport Packed, Sorted, at, value_at


cpdef enum:
    ESCAPE = 1 << 15


cdef class TagRuns:
    cdef object memory
    cdef const uint16_t* short_common
    cdef Packed long_common, long_starts
    cdef readonly Packed tags, samples
    cdef readonly Sorted starts  # in ranks less `untagged`
    cdef readonly int64_t count
    cdef readonly int64_t untagged  # the suffixes that start at a separator, which sort first


cdef inline int64_t common_at(TagRuns runs, int64_t entry) noexcept nogil:
    cdef int64_t value = runs.short_common[entry]
    if value < ESCAPE:
        return value
    return at(runs.long_common, at(runs.long_starts, entry // ESCAPE) + value - ESCAPE)


cdef inline bint shares(TagRuns runs, int64_t entry, int64_t length) noexcept nogil:
    """L[entry] >= length."""
    if length <= ESCAPE:
        return runs.short_common[entry] >= length
    return common_at(runs, entry) >= length


cdef inline int64_t run_length(TagRuns runs, int64_t run) noexcept nogil:
    return value_at(runs.starts, run + 1) - value_at(runs.starts, run)
