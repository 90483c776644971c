cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Range
from wheelermap_cli.mapping.align._scoring cimport Scoring
from wheelermap_cli.mapping.align.band._plain cimport BLOCK, Band, Form


cpdef enum:
    BAND_STEP = BLOCK  # the number of diagonals is a multiple of this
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


@cython.final
cdef class LocalAligner:
    cdef Form form
    cdef Vector cells
    cdef Strip strip
    cdef Band band

    cdef int align(self, Strip strip, Vector edits, Aligned* aligned) except -1 nogil
    cdef int fill(self) except -1 nogil
    cdef bint is_match(self, int64_t row, int64_t diagonal) noexcept nogil
    cdef int64_t without_gap(self, int64_t row, int64_t diagonal) noexcept nogil
    cdef int64_t score(self, int64_t row, int64_t diagonal) noexcept nogil
    cdef Aligned best_end(self) noexcept nogil
    cdef int trace_back(self, Aligned* aligned, Vector edits) except -1 nogil
    cdef int64_t gap_before(self, int64_t row, int64_t diagonal) noexcept nogil
