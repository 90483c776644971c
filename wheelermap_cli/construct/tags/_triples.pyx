"""The lengths of the Triple array: how far each end of a tag run matches f suffixes of its tag.

Seen from one end of a run, the common prefixes with the run's suffixes only fall. That *staircase*
is kept for both ends, down to the largest f, as steps of (common prefix, number of suffixes).
"""

from libc.stdint cimport int64_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED, Block

import numpy as np

STEP = np.dtype([("common", "u4"), ("count", "u4")])


cdef struct Stair:
    uint32_t common
    uint32_t count


cdef class Staircases:
    """The steps of end e are `steps[starts[e] : starts[e + 1]]`.

    It counts each block as one suffix, which those within `reach` - 1 of a run's ends must be.
    """

    cdef readonly Vector steps, starts
    cdef Vector from_first, from_last
    cdef int64_t reach, tag, size, written

    def __init__(self, int64_t reach):
        self.steps, self.starts = Vector(STEP), Vector(np.int64)
        self.from_first, self.from_last = Vector(STEP), Vector(STEP)
        self.reach, self.tag = reach, -1
        push(self.starts, 0)

    def consume(self, const Block[::1] blocks):
        cdef int64_t number
        with nogil:
            for number in range(blocks.shape[0]):
                if blocks[number].tag != self.tag:
                    self.end_run()
                    self.tag = blocks[number].tag
                elif self.tag >= 0:
                    self.add_suffix(blocks[number].common)

    def finish(self):
        self.end_run()

    cdef int add_suffix(self, uint32_t common) except -1 nogil:
        cdef Stair* steps = <Stair*>self.from_first.data
        cdef int64_t count = 1
        self.size += 1
        if self.size < self.reach:
            if self.from_first.size and steps[self.from_first.size - 1].common <= common:
                steps[self.from_first.size - 1].count += 1
            else:
                (<Stair*>extend(self.from_first, 1))[0] = Stair(common, 1)
        steps = <Stair*>self.from_last.data
        while self.from_last.size and steps[self.from_last.size - 1].common >= common:
            self.from_last.size -= 1
            count += steps[self.from_last.size].count
        (<Stair*>extend(self.from_last, 1))[0] = Stair(common, min(count, self.reach))
        return 0

    cdef int end_run(self) except -1 nogil:
        cdef int64_t stacked = self.from_last.size
        if self.tag >= 0:
            self.write(<Stair*>self.from_first.data, self.from_first.size, 1)
            self.write(<Stair*>self.from_last.data + stacked - 1, stacked, -1)
        self.size = self.from_first.size = self.from_last.size = 0
        return 0

    cdef int write(self, const Stair* step, int64_t count, int stride) except -1 nogil:
        cdef int64_t covered = 1  # the end itself, which has no step
        while count and covered < self.reach:
            (<Stair*>extend(self.steps, 1))[0] = step[0]
            covered += step.count
            step, count, self.written = step + stride, count - 1, self.written + 1
        return push(self.starts, self.written)


cdef struct Minimum:
    int64_t entry
    int64_t common


cdef class GapMinima:
    """Takes L in chunks. The stack holds each entry that is less than all later ones."""

    cdef Vector stack
    cdef int64_t entry

    def __cinit__(self):
        self.stack = Vector(f"V{sizeof(Minimum)}")

    def since_previous(self, const int64_t[::1] entries, const int64_t[::1] previous):
        """What each run shares with its tag's previous run, which is given plus one."""
        cdef uint32_t[::1] least = np.zeros(len(previous), np.uint32)
        cdef int64_t number, size, half
        cdef Minimum* found
        with nogil:
            for number in range(2 * previous.shape[0]):
                found = <Minimum*>self.stack.data
                while self.stack.size and found[self.stack.size - 1].common >= entries[number]:
                    self.stack.size -= 1
                (<Minimum*>extend(self.stack, 1))[0] = Minimum(self.entry, entries[number])
                self.entry += 1
                if number & 1 or not previous[number >> 1]:
                    continue
                found, size = <Minimum*>self.stack.data, self.stack.size
                while size > 1:
                    half = size >> 1
                    found += half if found[half - 1].entry < 2 * previous[number >> 1] else 0
                    size -= half
                least[number >> 1] = found.common
        return np.asarray(least)


cdef struct Descent:
    # Goes from one end over its tag's suffixes in one direction, a step at a time.
    int64_t end  # the near end of the run that it is in
    int64_t next_step
    int64_t common  # with the suffixes of the present step; 0 once there are none
    int64_t count


cdef class TripleLengths:
    cdef const Stair[::1] steps
    cdef const int64_t[::1] starts
    cdef const uint32_t[::1] gap_common
    cdef const int64_t[::1] previous, following  # plus one

    def __init__(self, steps, starts, gap_common, previous, following):
        self.steps, self.starts, self.gap_common = steps, starts, gap_common
        self.previous, self.following = previous, following

    def lengths(self, int64_t frequency, int64_t first, int64_t stop):
        """For the ends first:stop."""
        cdef uint32_t[::1] lengths = np.empty(stop - first, np.uint32)
        cdef Descent inwards, outwards
        cdef Descent* longer
        cdef int64_t end, missing
        with nogil:
            for end in range(first, stop):
                inwards = Descent(end, self.starts[end], UNBOUNDED, 1)
                outwards = Descent(end ^ 1, self.starts[(end ^ 1) + 1], UNBOUNDED, 0)
                missing = frequency
                while True:
                    longer = &inwards if inwards.common >= outwards.common else &outwards
                    missing -= longer.count
                    if missing <= 0 or longer.common == 0:
                        break
                    self.descend(longer)
                lengths[end - first] = longer.common
        return np.asarray(lengths)

    cdef void descend(self, Descent* descent) noexcept nogil:
        cdef int64_t run = descent.end >> 1, leftwards = descent.end & 1, neighbour
        if descent.next_step < self.starts[descent.end + 1]:
            descent.common = min(descent.common, self.steps[descent.next_step].common)
            descent.count = self.steps[descent.next_step].count
            descent.next_step += 1
            return
        neighbour = (self.previous[run] if leftwards else self.following[run]) - 1
        if neighbour < 0:
            descent.common = 0
            return
        descent.common = min(descent.common, self.gap_common[max(run, neighbour)])
        descent.end, descent.count = 2 * neighbour + leftwards, 1
        descent.next_step = self.starts[descent.end]
