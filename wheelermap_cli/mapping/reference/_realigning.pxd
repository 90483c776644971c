cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.mapping.reference._local cimport LocalAligner


@cython.final
cdef class Realigner:
    cdef Haplotypes reference
    cdef LocalAligner aligner
    cdef const uint8_t[::1] letters, codes
    cdef const int64_t[::1] read_starts
    cdef Vector query, text, edits

    cdef int64_t length_of_read(self, int64_t read) noexcept nogil
    cdef bint is_short(self, int64_t read) noexcept nogil
    cdef int realign(self, Alignment* record, Range diagonals, int64_t loss) except -1 nogil
    cdef int64_t lay_straight(self, Alignment* record) except -1 nogil
    cdef int search_band(self, Alignment* record, Range diagonals) except -1 nogil
    cdef uint8_t* fetch(
        self, const Alignment* record, int64_t start, int64_t size
    ) except NULL nogil


cdef inline bint has_gaps(const Alignment* record) noexcept nogil:
    return 2 * (record.matches + record.edits) > record.end - record.start + record.text_letters
