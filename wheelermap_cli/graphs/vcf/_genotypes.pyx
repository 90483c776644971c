"""Takes the genotypes from the samples' columns of a VCF record.

Most are the reference's on every haplotype, and leave no trace. `0|0  0|2  ./.` gives the calls 0
and 2 for the second sample, and a single missing one for the third.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t

from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.graphs.vcf._tables cimport MISSING, UNPHASED, Call

import numpy as np

CALL = np.dtype([(field, "i4") for field in ("sample", "site", "allele", "phase_set")])

ctypedef const uint8_t* Text

cdef struct Field:
    Text start, end


class GenotypeError(ValueError):
    """Its arguments are the sample's column, from 0, and the cause."""


cdef int fail(int64_t column, const char* cause) except -1 with gil:
    raise GenotypeError(column, cause.decode())


cdef class CallScanner:
    """`samples` has the number of each column's sample."""

    cdef readonly Vector calls
    cdef readonly object ploidies  # per column, the most alleles in a genotype that has a known one
    cdef int32_t[::1] ploidy
    cdef const int32_t[::1] samples
    cdef Interner phase_sets

    def __init__(self, samples, Interner phase_sets):
        self.samples, self.phase_sets = samples, phase_sets
        self.calls = Vector(CALL)
        self.ploidy = self.ploidies = np.zeros(len(samples), np.int32)

    def scan(
        self, bytes columns, int32_t site, int64_t allele_count, int64_t gt_field, int64_t ps_field
    ):
        """Returns the number of columns. A field that the record lacks is -1."""
        cdef Text at = columns
        cdef Text end = at + len(columns)
        cdef Field field, genotype, phase_set
        cdef int64_t number, column = 0
        with nogil:
            while at <= end:
                genotype = phase_set = Field(at, at)
                number = 0
                while number == 0 or (at <= end and (at - 1)[0] == c":"):
                    field.start = at
                    while at < end and at[0] != c"\t" and at[0] != c":":
                        at += 1
                    field.end = at
                    if number == gt_field:
                        genotype = field
                    elif number == ps_field:
                        phase_set = field
                    number += 1
                    at += 1
                if column < self.samples.shape[0]:
                    self.take(column, genotype, phase_set, site, allele_count)
                column += 1
        return column

    cdef inline int take(
        self, int64_t column, Field genotype, Field phase_set, int32_t site, int64_t allele_count
    ) except -1 nogil:
        cdef Text at = genotype.start
        cdef int64_t allele = 0, ploidy = 0, missing = 0, references = 0, first = self.calls.size
        cdef bint is_phased = True
        while ploidy == 0 or at < genotype.end:
            # Since VCF 4.4 the first allele may have a separator too.
            if at < genotype.end and at[0] in b"/|":
                is_phased &= at[0] == c"|"
                at += 1
            elif ploidy:
                fail(column, "is no genotype")
            if at < genotype.end and at[0] == c".":
                allele = MISSING
                at += 1
            elif at < genotype.end and c"0" <= at[0] <= c"9":
                allele = 0
                while at < genotype.end and c"0" <= at[0] <= c"9":
                    allele = 10 * allele + at[0] - c"0"
                    at += 1
                    if allele >= allele_count:
                        fail(column, "names an allele that the record lacks")
            else:
                fail(column, "is no genotype")
            (<Call*>extend(self.calls, 1))[0] = Call(self.samples[column], site, allele, UNPHASED)
            ploidy += 1
            missing += allele == MISSING
            references += allele == 0
        if missing == ploidy:  # tools write ./. for haploid samples too
            self.calls.size = first + 1
            return 0
        self.ploidy[column] = max(self.ploidy[column], ploidy)
        if references == ploidy:
            self.calls.size = first
        elif is_phased:
            (<Call*>self.calls.data)[first].phase_set = self.number_of(phase_set)
        return 0

    cdef inline int64_t number_of(self, Field phase_set) except -1 nogil:
        """The phased genotypes that name no set are one set."""
        cdef int64_t size = phase_set.end - phase_set.start
        if size == 0 or (size == 1 and phase_set.start[0] == c"."):
            return UNPHASED + 1
        return UNPHASED + 2 + self.phase_sets.intern(phase_set.start, size)
