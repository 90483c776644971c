from libc.stdint cimport int64_t

from wheelermap_cli.index.graph._haplotypes cimport Haplotypes
from wheelermap_cli.mapping._records cimport Hit


cdef int64_t look_ahead(Haplotypes haplotypes, const Hit* hits, int64_t count) noexcept nogil
