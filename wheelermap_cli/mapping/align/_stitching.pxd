cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.mapping.align._aligner cimport Aligner
from wheelermap_cli.mapping.align._chaining cimport Link
from wheelermap_cli.mapping.align._extension cimport Extender
from wheelermap_cli.mapping.align._scoring cimport Read


cdef struct Zigzag:
    # Links that leave a diagonal and come back to it.
    int64_t left  # the link before them
    int64_t right  # the one that is back, or 0
    int64_t first_edit  # how many edits and pieces there were after the left one
    int64_t pieces


@cython.final
cdef class Stitcher:
    cdef Haplotypes haplotypes
    cdef Aligner aligner
    cdef Extender extender
    cdef Vector steps, edits
    cdef Vector pieces, inner, text, route
    cdef int64_t zigzags  # that were tried straight

    cdef int64_t join(self, const Read* read, const Link* links, int64_t count) except -1 nogil
    cdef int64_t bridge_all(
        self, const Read* read, const Link* links, int64_t count
    ) except -1 nogil
    cdef int finish(
        self, const Read* read, const Link* first, const Link* last, Range bounds, int64_t floor,
        Alignment* result,
    ) except -1 nogil
    cdef int bridge(
        self, const Read* read, const Link* link, int64_t* switch, int64_t* score
    ) except -1 nogil
    cdef int straighten(self, const Read* read, const Link* links, Zigzag zigzag) except -1 nogil
    cdef int add_walk(self, Alignment* result) except -1 nogil


cdef inline int64_t merit_of(const Read* read, const Alignment* alignment) noexcept nogil:
    """The score with the bonuses for the read's ends, by which alignments are compared."""
    return alignment.score + read.scoring.end_bonus * (
        (alignment.start == 0) + (alignment.end == read.length)
    )
