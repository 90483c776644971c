"""The compact forms of bases and steps in a tags bundle."""

from libc.stdint cimport int8_t, int64_t, uint8_t, uint32_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

cdef enum:
    FAR = -128


def pack_bases(const uint8_t[::1] bases):
    """Four bases to a byte, the first lowest; and the start and end of each run of OTHER."""
    packed = np.zeros((len(bases) + 3) // 4, np.uint8)
    cdef uint8_t[::1] output = packed
    cdef Vector gap_bounds = Vector(np.int64)
    cdef int64_t at
    with nogil:
        for at in range(bases.shape[0]):
            output[at >> 2] |= (bases[at] & 3) << 2 * (at & 3)
            if (bases[at] == OTHER) != gap_bounds.size & 1:
                push(gap_bounds, at)
        if gap_bounds.size & 1:
            push(gap_bounds, bases.shape[0])
    return packed, gap_bounds.array()


def unpack_bases(const uint8_t[::1] packed, const int64_t[::1] gap_bounds, int64_t count):
    bases = np.empty(count, np.uint8)
    cdef uint8_t[::1] output = bases
    cdef int64_t at, gap
    with nogil:
        for at in range(count):
            output[at] = (packed[at >> 2] >> 2 * (at & 3)) & 3
        for gap in range(gap_bounds.shape[0] // 2):
            for at in range(gap_bounds[2 * gap], gap_bounds[2 * gap + 1]):
                output[at] = OTHER
    return bases


def pack_steps(const uint32_t[::1] steps):
    """Each step's difference from the one before, in a byte; and the steps too far for that.

    4, 6, 1000, 998 become 4, 2, FAR, -2 and 1000.
    """
    differences = np.empty(len(steps), np.int8)
    cdef int8_t[::1] output = differences
    cdef Vector far_steps = Vector(np.uint32)
    cdef int64_t at, difference, previous = 0
    with nogil:
        for at in range(steps.shape[0]):
            difference = steps[at] - previous
            previous = steps[at]
            if FAR < difference < -FAR:
                output[at] = difference
            else:
                output[at] = FAR
                (<uint32_t*>extend(far_steps, 1))[0] = steps[at]
    return differences, far_steps.array()


def unpack_steps(const int8_t[::1] differences, const uint32_t[::1] far_steps):
    """The steps, or None if the far steps are too few or too many."""
    steps = np.empty(len(differences), np.uint32)
    cdef uint32_t[::1] output = steps
    cdef int64_t at, used = 0
    cdef uint32_t step = 0
    with nogil:
        for at in range(differences.shape[0]):
            if differences[at] != FAR:
                step += differences[at]
            else:
                if used < far_steps.shape[0]:
                    step = far_steps[used]
                used += 1
            output[at] = step
    return steps if used == len(far_steps) else None
