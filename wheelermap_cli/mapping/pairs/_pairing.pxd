cimport cython
from libc.stdint cimport int32_t, int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.mapping._visits cimport Visits
from wheelermap_cli.mapping.align._candidates cimport MAX_CANDIDATES, Candidates
from wheelermap_cli.mapping.pairs._rescue cimport Rescuer


cdef struct Choice:
    int64_t first  # a candidate of each mate, or -1
    int64_t second
    int64_t fragment  # its length, or 0 if they are no proper pair


@cython.final
cdef class Pairer:
    cdef Haplotypes haplotypes
    cdef Candidates first, second
    cdef Rescuer rescuer
    cdef bint rescues
    cdef Visits visits
    cdef Vector steps, scratch
    cdef const double[::1] support  # by the fragment's length
    cdef int32_t[MAX_CANDIDATES][MAX_CANDIDATES] fragments

    cdef int choose(self, Choice* choice) except -1 nogil
    cdef int measure(self) except -1 nogil
    cdef int measure_from(self, Candidates mate, Candidates other) except -1 nogil
    cdef Span fragment_from(self, const Alignment* alignment) noexcept nogil
    cdef int rescue_near(
        self, Candidates mate, int64_t measured, Candidates other, int64_t count
    ) except -1 nogil
    cdef int32_t* fragment(self, Candidates mate, int64_t own, int64_t others) noexcept nogil
    cdef bint has_partner(self, Candidates mate, int64_t own, int64_t count) noexcept nogil
    cdef void lend_support(self, Candidates mate, Candidates other, double total) noexcept nogil
