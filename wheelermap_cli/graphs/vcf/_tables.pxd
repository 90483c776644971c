# The rows of the tables that `alleles.py` and `_genotypes.pyx` fill.

from libc.stdint cimport int32_t, int64_t


cdef enum Effect:
    NO_EFFECT
    REPLACES
    INVERTS
    HIDES  # the allele is missing, so what lies there is unknown

cdef enum:
    MISSING = -1  # as an allele's number
    UNPHASED = 0  # as a phase set


cdef struct Allele:
    int64_t effect
    int64_t start, end  # in slots
    int64_t bases
    int64_t ref_start, ref_end  # in bases
    int64_t is_anchored, lengthens


cdef struct Call:  # of one haplotype; those of a genotype follow each other
    int32_t sample
    int32_t site  # its record's first row in the table of alleles
    int32_t allele
    int32_t phase_set  # held by the first
