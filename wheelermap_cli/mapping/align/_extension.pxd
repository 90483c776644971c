cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step
from wheelermap_cli.mapping.align._aligner cimport Aligner
from wheelermap_cli.mapping.align._scoring cimport Read


cdef struct End:
    # What lies beyond the outermost hit. `position` is the point of the text where that ends.
    const Read* read
    bint leftwards
    int64_t letters  # of the read
    int64_t position


cdef struct Extension:
    int64_t letters  # of the read
    Range text
    int64_t score


@cython.final
cdef class Extender:
    cdef Haplotypes haplotypes
    cdef Aligner aligner
    cdef Vector query, text
    cdef int64_t letters_aligned  # so far, of all reads: the measure of its work

    cdef int extend(self, End end, int64_t floor, Vector edits, Extension* total) except -1 nogil
    cdef int64_t fetch(self, End end, int64_t passed, int64_t letters) except -1 nogil
    cdef int cross(
        self, const Read* read, Range letters, Range text, int64_t band, Vector edits,
        int64_t* score,
    ) except -1 nogil


cdef inline int64_t nearest_meeting(
    const Step* steps, int64_t count, Step goal, int64_t wanted, int64_t longest
) noexcept nogil:
    """Which of a haplotype's steps is the goal's segment, or -1.

    The way to a step is `step.start - goal.start` letters long, and may be up to `longest`. In a
    cycle there are several, and the one closest to `wanted` letters is taken.
    """
    cdef int64_t number, length, best = -1, least = 0
    for number in range(count):
        length = steps[number].start - goal.start
        if steps[number].handle == goal.handle and 0 <= length <= longest:
            if best < 0 or llabs(length - wanted) < least:
                best, least = number, llabs(length - wanted)
    return best
