"""From a suffix to the one just above it in sorted order (φ), or just below (its inverse).

Two neighbours stay neighbours as both move right through the text, until one reaches a boundary of
the BWT. So the text falls into stretches, in each of which the neighbour is a fixed distance away:
if the stretch from 100 has the target 700, then 130 has the neighbour 730. Only stretches longer
than the sample rate are stored. In a shorter one, the neighbour is near a sample.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.arrays._packed cimport at, predecessor, value_at

NAMES = {-1: "neighbours/above", 1: "neighbours/below"}


@cython.final
cdef class Neighbours:
    def __init__(self, arrays, Samples samples not None, int64_t direction):
        self.samples, self.direction = samples, direction
        self.starts = arrays.sorted(f"{NAMES[direction]}/starts")
        self.targets = arrays.packed(f"{NAMES[direction]}/targets", len(self.starts))

    def beside(self, int64_t rank, int64_t position):
        """The position of the neighbour of the suffix that has this rank and position, or None."""
        cdef Suffix suffix = Suffix(rank, position)
        return suffix.position if self.step(&suffix) else None

    cdef bint step(self, Suffix* suffix) noexcept nogil:
        """Move to the neighbour; False if there is none."""
        cdef int64_t stretch, target
        if not 0 <= suffix.rank + self.direction < self.samples.bwt.size:
            return False
        suffix.rank += self.direction
        stretch = predecessor(self.starts, max(0, min(suffix.position, self.starts.last)))
        target = at(self.targets, stretch)  # plus one; 0 marks short stretches
        if target:
            suffix.position += target - 1 - value_at(self.starts, stretch)
        else:
            suffix.position = suffix.rank
            self.samples.at_ranks(&suffix.position, 1)
        return True
