from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.index.arrays._packed cimport Packed, at
from wheelermap_cli.index.text._rlbwt cimport Place, numbered_place


cdef class KmerTable:
    cdef Packed tops, bottoms
    cdef int64_t row_count
    cdef readonly int64_t k


cdef inline bint kmer_interval(
    KmerTable table, uint64_t kmer, Place* top, Place* bottom
) noexcept nogil:
    """Find the first and last suffix that start with the k-mer; False if there is none."""
    top[0] = numbered_place(at(table.tops, kmer))
    bottom[0] = numbered_place(at(table.bottoms, kmer))
    return top.row <= bottom.row < table.row_count
