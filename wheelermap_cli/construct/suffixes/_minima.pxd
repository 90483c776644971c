from libc.stdint cimport int64_t, uint32_t

from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED


cdef enum:
    MINIMA_BITS = 4
    MINIMA_LEVELS = 16


cdef class Minima:
    cdef list arrays
    cdef const uint32_t* levels[MINIMA_LEVELS]


cdef inline uint32_t range_minimum(Minima minima, int64_t start, int64_t end) noexcept nogil:
    """min(values[start:end]), or UNBOUNDED if that is empty."""
    cdef uint32_t least = UNBOUNDED
    cdef int64_t index, inner_start, inner_end
    cdef int level = 0
    while end - start > 2 << MINIMA_BITS:
        inner_start, inner_end = ((start - 1) >> MINIMA_BITS) + 1, end >> MINIMA_BITS
        for index in range(start, inner_start << MINIMA_BITS):
            least = min(least, minima.levels[level][index])
        for index in range(inner_end << MINIMA_BITS, end):
            least = min(least, minima.levels[level][index])
        start, end, level = inner_start, inner_end, level + 1
    for index in range(start, end):
        least = min(least, minima.levels[level][index])
    return least
