"""The steps of the haplotypes: turns a place in the text into the walk that spells it.

Only the forward strand is stored. Space: a handle per step, and a position per 16 steps.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, push
from wheelermap_cli.index.arrays._packed cimport at, predecessor, value_at


cdef class Walks:
    def __init__(self, arrays):
        self.steps = arrays.packed("walks/steps")
        samples = (len(self.steps) + STEPS_PER_SAMPLE - 1) // STEPS_PER_SAMPLE + 1
        self.positions = arrays.sorted("walks/positions", samples)
        self.segment_starts = arrays.sorted("graph/segment_starts")

    cdef int walk(
        self, int64_t position, int64_t length, Vector out, Extent* extent
    ) except -1 nogil:
        """Fill `out` with the handles that `length` letters from `position` touch."""
        cdef bint reverse = position >= self.positions.last
        cdef int64_t sample, step, reached, size, first_start = 0, number
        cdef int64_t* handles
        if reverse:
            position = 2 * self.positions.last - 1 - position - length
        sample = predecessor(self.positions, max(position, 0))
        step, reached = sample * STEPS_PER_SAMPLE, value_at(self.positions, sample)
        out.size = 0
        while reached < position + length and step < self.steps.count:
            size = max(1, segment_length(self.segment_starts, at(self.steps, step) >> 1))
            if reached + size > position:
                first_start = first_start if out.size else reached
                push(out, at(self.steps, step) ^ reverse)
            reached, step = reached + size, step + 1
        extent.length = reached - first_start
        extent.offset = reached - position - length if reverse else position - first_start
        if reverse:
            handles = <int64_t*>out.data
            for number in range(out.size // 2):
                handles[number], handles[out.size - 1 - number] = (
                    handles[out.size - 1 - number], handles[number]
                )
        return 0
