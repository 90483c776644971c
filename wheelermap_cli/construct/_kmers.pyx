"""Fills the k-mer filter from the dictionary, whose phrases overlap by at least k - 1 letters."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.index._kmer_filter cimport kmer_bit

import numpy as np


def kmer_bits(const uint8_t[::1] dictionary, int k, int64_t size):
    cdef uint8_t[::1] bits = np.zeros(size, np.uint8)
    cdef int64_t index, bit, letters = 0
    cdef uint64_t kmer = 0
    with nogil:
        for index in range(dictionary.shape[0]):
            letters = letters + 1 if dictionary[index] else 0
            kmer = kmer >> 2 | <uint64_t>((dictionary[index] - 1) & 3) << 2 * (k - 1)
            if letters >= k:
                bit = kmer_bit(kmer, size)
                bits[bit >> 3] |= 1 << (bit & 7)
    return np.asarray(bits)
