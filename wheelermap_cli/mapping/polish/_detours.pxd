cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step
from wheelermap_cli.mapping._records cimport Window
from wheelermap_cli.mapping.align._extension cimport Extender
from wheelermap_cli.mapping.align._scoring cimport Read


cdef struct Detour:
    # Another way through a window, along one haplotype.
    int64_t score  # in the sense of `fair_score`, between two anchors
    int64_t letters  # of the read
    Range text


cdef struct Site:
    # A window, with its read and the steps of its alignment.
    const Window* window
    const Read* read
    const Step* steps
    int64_t step_count


@cython.final
cdef class Detours:
    cdef Haplotypes haplotypes
    cdef Extender extender
    cdef Vector edits  # of the best one
    cdef Vector steps, seen

    cdef int find_best(
        self, const Site* site, const int64_t* anchors, int64_t count, Detour* best
    ) except -1 nogil
    cdef int route(
        self, const Site* site, int64_t point, const Step* before, const Step* after, Range* text
    ) except -1 nogil
    cdef int align(self, const Site* site, Range text, int64_t floor, Detour* found) except -1 nogil


cdef inline const Step* step_at(const Site* site, int64_t along) noexcept nogil:
    cdef int64_t low = 0, size = site.step_count, half
    while size > 1:
        half = size >> 1
        low += half if site.steps[low + half].start <= along else 0
        size -= half
    return site.steps + low
