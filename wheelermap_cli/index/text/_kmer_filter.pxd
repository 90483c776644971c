from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch, scaled, scramble
from wheelermap_cli.index.text._pattern cimport Pattern, letters_from, reverse_complement


cpdef enum:
    MAX_FILTER_K = 28
    FILTER_HASHES = 4


cdef struct Probe:
    # The bits of a k-mer, among the eight bytes from this one on.
    int64_t byte
    uint64_t mask


cdef class KmerFilter:
    cdef const uint8_t[::1] bits
    cdef bint has_one_hash
    cdef readonly int k


cdef inline Probe probe_for(uint64_t kmer, int k, int64_t filter_bytes) noexcept nogil:
    """The k-mer has two bits per letter, with its first letter lowest."""
    cdef uint64_t hashed = scramble(min(kmer, reverse_complement(kmer) >> 64 - 2 * k))
    return Probe(
        8 * scaled(hashed, filter_bytes >> 3),
        1ULL << (hashed & 63) | 1ULL << (hashed >> 6 & 63) | 1ULL << (hashed >> 12 & 63)
        | 1ULL << (hashed >> 18 & 63),
    )


cdef inline Probe probe_at(KmerFilter kmers, Pattern pattern, int64_t start) noexcept nogil:
    """For the pattern's k-mer that starts there."""
    cdef uint64_t kmer = letters_from(pattern, start) & ((1ULL << 2 * kmers.k) - 1)
    cdef int64_t size = kmers.bits.shape[0], bit, byte
    if not kmers.has_one_hash:
        return probe_for(kmer, kmers.k, size)
    bit = scaled(scramble(kmer), 8 * size)
    byte = min(bit >> 3, size - 8)
    return Probe(byte, 1ULL << bit - 8 * byte)


cdef inline void prefetch_probe(KmerFilter kmers, Probe probe) noexcept nogil:
    prefetch(&kmers.bits[probe.byte])


cdef inline bint may_occur(KmerFilter kmers, Probe probe) noexcept nogil:
    """False only if the text lacks the k-mer."""
    return load_word(&kmers.bits[probe.byte]) & probe.mask == probe.mask
