cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.graph._haplotypes cimport (
    SHARD_SHIFT, Haplotypes, Range, Step, within_shard,
)


@cython.final
cdef class Passes:
    cdef Haplotypes graph, reference
    cdef const int64_t[::1] shard_firsts  # each shard's first row in `firsts`
    cdef const int64_t[::1] firsts  # a row for each segment: its first pass in `positions`
    cdef const int64_t[::1] positions  # where the reference's text spells the segment forwards
    cdef dict far_departures  # a `Departure` for each milestone that has been passed


cdef inline Range passes_through(Passes passes, int64_t handle) noexcept nogil:
    """Their numbers, in the reference's order."""
    cdef const int64_t* rows = &passes.shard_firsts[handle >> SHARD_SHIFT]
    cdef int64_t row = rows[0] + (within_shard(handle) >> 1)
    return Range(passes.firsts[row], passes.firsts[row + 1]) if row < rows[1] else Range(0, 0)


cdef inline void prefetch_passes(Passes passes, int64_t handle) noexcept nogil:
    cdef int64_t row = passes.shard_firsts[handle >> SHARD_SHIFT] + (within_shard(handle) >> 1)
    prefetch(&passes.firsts[0] + row)


cdef inline int64_t start_of_pass(Passes passes, int64_t number, const Step* step) noexcept nogil:
    """Where the reference's text spells the step, on whichever strand that is."""
    cdef int64_t position = passes.positions[number]
    if step.handle & 1:
        return passes.reference.mirror(position + step.end - step.start - 1)
    return position
