"""The suffixes that start with each k-mer, so that a search skips its first and slowest steps.

A k-mer is numbered at two bits per letter, with its first letter lowest.
"""

from wheelermap_cli.index.text._rlbwt cimport Rlbwt

MAX_K = 12


cdef class KmerTable:
    def __init__(self, arrays, Rlbwt bwt not None):
        self.k, self.row_count = arrays.parameter("table_k", 0, MAX_K), bwt.row_count
        self.tops, self.bottoms = arrays.table("kmer_table/places", 2, 1 << 2 * self.k)
