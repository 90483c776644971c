from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport scaled, scramble
from wheelermap_cli.index.text._pattern cimport Pattern, letters_from


cpdef enum:
    MAX_FILTER_K = 28


cdef class KmerFilter:
    cdef const uint8_t[::1] bits
    cdef readonly int k


cdef inline int64_t kmer_bit(uint64_t kmer, int64_t filter_bytes) noexcept nogil:
    """The bit of a k-mer, given at two bits per letter with its first letter lowest."""
    return scaled(scramble(kmer), 8 * filter_bytes)


cdef inline int64_t bit_at(KmerFilter kmers, Pattern pattern, int64_t start) noexcept nogil:
    """The bit of the pattern's k-mer that starts there."""
    cdef uint64_t kmer = letters_from(pattern, start) & ((1ULL << 2 * kmers.k) - 1)
    return kmer_bit(kmer, kmers.bits.shape[0])


cdef inline bint may_occur(KmerFilter kmers, int64_t bit) noexcept nogil:
    """False only if no k-mer of the text has this bit."""
    return kmers.bits[bit >> 3] >> (bit & 7) & 1
