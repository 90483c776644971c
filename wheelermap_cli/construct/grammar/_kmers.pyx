"""Fills the k-mer filter from the dictionary, whose phrases overlap by at least k - 1 letters."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.index.text._kmer_filter cimport kmer_bit

import numpy as np


cdef enum:
    GROUP = 64  # bits whose cache misses overlap


def kmer_bits(const uint8_t[::1] dictionary, int k, int64_t size):
    cdef uint8_t[::1] bits = np.zeros(size, np.uint8)
    cdef int64_t index, letters = 0, waiting = 0
    cdef int64_t[GROUP] pending
    cdef uint64_t kmer = 0
    with nogil:
        for index in range(dictionary.shape[0]):
            letters = letters + 1 if dictionary[index] else 0
            kmer = kmer >> 2 | <uint64_t>((dictionary[index] - 1) & 3) << 2 * (k - 1)
            if letters >= k:
                pending[waiting] = kmer_bit(kmer, size)
                prefetch(&bits[pending[waiting] >> 3])
                waiting += 1
            if waiting == GROUP or index == dictionary.shape[0] - 1:
                while waiting:
                    waiting -= 1
                    bits[pending[waiting] >> 3] |= 1 << (pending[waiting] & 7)
    return np.asarray(bits)
