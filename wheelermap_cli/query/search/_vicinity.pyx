"""Counts a long match by its occurrences, where backward search would take a step per letter.

The suffixes next to the trail's match less and less of the pattern, the further away they are. So
they are compared one by one, outwards, at O(log n) each however long the match is. In a satellite,
thousands of long seeds overlap and each is rare; this keeps their cost from growing as a square.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.text._slp cimport Comparison

import numpy as np


@cython.final
cdef class Vicinity:
    def __init__(self, index, Trail trail not None):
        self.trail, self.slp, self.above, self.below = trail, index.slp, index.above, index.below

    def frequent_ends(self, const int64_t[::1] starts, const int64_t[::1] limits, int64_t min_occ):
        """Where the match from each start ends that occurs `min_occ` times, given the longest's."""
        cdef int64_t[::1] ends = np.array(limits)
        cdef int64_t number, start, end_above, end_below
        cdef Suffix top, bottom
        with nogil:
            for number in range(starts.shape[0]):
                start = starts[number]
                top = bottom = self.trail.suffix_at(start)
                end_above = self.next_end(self.above, &top, start, limits[number])
                end_below = self.next_end(self.below, &bottom, start, limits[number])
                for _ in range(2, min_occ):
                    if end_above >= end_below:
                        end_above = self.next_end(self.above, &top, start, end_above)
                    else:
                        end_below = self.next_end(self.below, &bottom, start, end_below)
                ends[number] = max(end_above, end_below)
        return np.asarray(ends)

    cdef bint interval(
        self, int64_t start, int64_t end, int64_t most, int64_t* ranks
    ) except -1 nogil:
        """Write the first and last rank of a substring's occurrences, unless they pass `most`."""
        cdef Suffix top = self.trail.suffix_at(start)
        cdef Suffix bottom = top
        ranks[0] = ranks[1] = top.rank
        while ranks[1] - ranks[0] < most and self.next_end(self.above, &top, start, end) == end:
            ranks[0] = top.rank
        while ranks[1] - ranks[0] < most and self.next_end(self.below, &bottom, start, end) == end:
            ranks[1] = bottom.rank
        return ranks[1] - ranks[0] < most

    cdef int64_t next_end(
        self, Neighbours way, Suffix* suffix, int64_t start, int64_t limit
    ) except -1 nogil:
        """Move to the neighbour, and say how far the pattern matches that from `start`."""
        cdef Comparison job = Comparison(start, limit, 0, start)
        if way.step(suffix):
            job.position = suffix.position
            self.slp.compare(self.trail.pattern, &job, 1)
        return job.end
