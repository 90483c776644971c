cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.mapping._visits cimport Visits
from wheelermap_cli.mapping._weighing cimport Choice, Fragments
from wheelermap_cli.mapping.align._candidates cimport Candidates
from wheelermap_cli.mapping.pairs._rescue cimport Rescuer


@cython.final
cdef class Pairer:
    cdef Haplotypes haplotypes
    cdef Candidates first, second
    cdef Rescuer rescuer
    cdef bint rescues
    cdef Visits visits
    cdef Vector steps, lengths
    cdef const double[::1] support  # by the fragment's length
    cdef int64_t usual  # few fragments are longer
    cdef Fragments fragments  # as the first mate sees them

    cdef int choose(self, Choice* choice) except -1 nogil
    cdef int measure(self) except -1 nogil
    cdef int measure_from(
        self, Candidates mate, Candidates other, Fragments fragments, int64_t reach
    ) except -1 nogil
    cdef bint are_settled(self, Fragments fragments, int64_t owns, int64_t others) noexcept nogil
    cdef Range fragment_from(self, const Alignment* alignment, int64_t reach) noexcept nogil
    cdef int rescue_near(
        self, Candidates mate, int64_t measured, Candidates other, int64_t count,
        Fragments fragments,
    ) except -1 nogil
