cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span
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
    Span text
    int64_t score


@cython.final
cdef class Extender:
    cdef Haplotypes haplotypes
    cdef Aligner aligner
    cdef Vector query, text
    cdef int64_t letters_aligned  # so far, of all reads: the measure of its work

    cdef int extend(self, End end, int64_t floor, Vector edits, Extension* total) except -1 nogil
    cdef int64_t fetch(self, End end, int64_t passed, int64_t letters) except -1 nogil
