"""Cuts reads into the stretches that can hold a seed, so that the rest is never walked.

No match holds an N, or a k-mer that the text lacks. Stretches end just short of holding one, so a
match that is maximal in its stretch is maximal in its read.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from wheelermap_cli._vector cimport Vector, extend
from wheelermap_cli.index._kmer_filter cimport KmerFilter, may_occur
from wheelermap_cli.index._pattern cimport Pattern, sixteen_letters

import numpy as np

STRETCH = np.dtype([("start", "i8"), ("end", "i8")])

cdef int64_t CONFIRMATIONS = 5  # k-mers that must pass before a stretch is worth a walk


def find_stretches(Pattern pattern not None, KmerFilter kmers not None, int64_t min_length):
    """Stretches in order. Each match of `min_length` or more lies in exactly one."""
    cdef Vector found = Vector(STRETCH, 2 * pattern.read_count)
    cdef int64_t read, start, end, read_end
    cdef const uint8_t* other
    with nogil:
        for read in range(pattern.read_count):
            start, read_end = pattern.read_starts[read], pattern.read_starts[read + 1]
            while read_end - start >= min_length:
                other = <const uint8_t*>memchr(pattern.letters + start, 4, read_end - start)
                end = other - pattern.letters if other else read_end
                if min_length >= kmers.k:
                    cut_at_absent_kmers(pattern, kmers, start, end, min_length, found)
                elif end - start >= min_length:
                    (<Stretch*>extend(found, 1))[0] = Stretch(start, end)
                start = end + 1
    return found.array()


cdef inline int cut_at_absent_kmers(
    Pattern pattern, KmerFilter kmers, int64_t start, int64_t end, int64_t min_length, Vector found
) except -1 nogil:
    cdef int64_t last, probe, accepted
    while end - start >= min_length:
        # The last k-mer of the first window rules out the most.
        probe = last = start + min_length - kmers.k
        accepted = max(start, last + 1 - CONFIRMATIONS)
        while probe >= accepted and may_occur(kmers, sixteen_letters(pattern, probe)):
            probe -= 1
        if probe < accepted:
            probe = last + kmers.k
            while probe + kmers.k <= end and may_occur(kmers, sixteen_letters(pattern, probe)):
                probe += kmers.k
            (<Stretch*>extend(found, 1))[0] = Stretch(start, min(end, probe + kmers.k - 1))
        start = probe + 1
    return 0
