cimport cython
from libc.stdint cimport int16_t, int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Range
from wheelermap_cli.mapping.align._scoring cimport Scoring


cpdef enum:
    BAND_STEP = 16  # the number of diagonals is a multiple of this
    OUTSIDE = 5  # in place of a letter, where the text's contig has ended


cdef struct Strip:
    # The query's first letter may face any of the text's first `diagonals`.
    const uint8_t* query
    int64_t length
    const uint8_t* text  # has length + diagonals letters
    int64_t diagonals
    int64_t expected  # the diagonal to end nearest to, if several are as good
    const Scoring* scoring


cdef struct Aligned:
    Range query
    Range text


cdef struct Letters:
    int16_t* codes
    int16_t* terms  # of a row, what a mismatch there scores; of a column, the most that it can hold


cdef struct Parts:
    int16_t point
    int16_t equal  # that a match has more than a mismatch
    int16_t opening  # that any gap costs
    int16_t deleted  # that each letter of a gap costs
    int16_t inserted


@cython.final
cdef class LocalAligner:
    cdef Vector room
    cdef Strip strip
    cdef Parts parts
    cdef Letters rows, columns
    cdef int16_t* cells
    cdef int16_t* tops

    cdef int align(self, Strip strip, Vector edits, Aligned* aligned) except -1 nogil
    cdef int lay_out(self) except -1 nogil
    cdef void fill(self) noexcept nogil
    cdef int16_t score_at(self, int64_t row, int64_t column) noexcept nogil
    cdef Aligned best_end(self) noexcept nogil
    cdef int trace_back(self, Aligned* aligned, Vector edits) except -1 nogil
    cdef int64_t gap_before(self, int64_t row, int64_t column) noexcept nogil
