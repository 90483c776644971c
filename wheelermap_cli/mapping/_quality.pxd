from libc.math cimport exp
from libc.stdint cimport int64_t

from wheelermap_cli.mapping.align._candidates cimport Candidates


cdef double weigh(Candidates candidates) noexcept nogil
cdef int64_t likeliest(Candidates candidates, const double* factors) noexcept nogil
cdef int64_t mapq_of(Candidates candidates, int64_t chosen) noexcept nogil


cdef inline double odds(double phred) noexcept nogil:
    return exp(0.23025850929940458 * phred) if phred else 1
