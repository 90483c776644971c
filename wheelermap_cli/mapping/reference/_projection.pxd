from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Step
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.query.reference._passes cimport Passes


cdef int64_t project(
    Passes passes, const Alignment* record, const Step* steps, const int64_t* edits,
    int64_t shortest, Vector hits,
) except -1 nogil
