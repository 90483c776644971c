"""Cuts reads into the regions that can hold a seed, so that the rest is never walked.

No match holds an N, or a k-mer that the text lacks. Regions end just short of holding one, so a
match that is maximal in its region is maximal in its read.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._kmer_filter cimport KmerFilter, may_occur
from wheelermap_cli.index.text._pattern cimport Pattern, sixteen_letters

import numpy as np

REGION = np.dtype([("start", "i8"), ("end", "i8")])
PIECE = np.dtype([("start", "i8"), ("end", "i8"), ("region_end", "i8")])

cdef int64_t CONFIRMATIONS = 5  # k-mers that must pass before a region is worth a walk
cdef int64_t LONGEST_STRIDE = 256


def find_regions(Pattern pattern not None, KmerFilter kmers not None, int64_t min_length):
    """Disjoint regions, in order. Each match of `min_length` or more lies in exactly one."""
    cdef Vector found = Vector(REGION, 2 * pattern.read_count)
    cdef int64_t read, start, end, read_end
    cdef const uint8_t* other
    with nogil:
        for read in range(pattern.read_count):
            start, read_end = pattern.read_starts[read], pattern.read_starts[read + 1]
            while read_end - start >= min_length:
                other = <const uint8_t*>memchr(pattern.letters + start, OTHER, read_end - start)
                end = other - pattern.letters if other else read_end
                if min_length >= kmers.k:
                    cut_at_absent_kmers(pattern, kmers, start, end, min_length, found)
                elif end - start >= min_length:
                    add_region(found, start, end)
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
            # The longer a read has matched, the less likely that there is anything to skip.
            probe = last + kmers.k
            while probe + kmers.k <= end and may_occur(kmers, sixteen_letters(pattern, probe)):
                probe += min(probe - last, LONGEST_STRIDE)
            add_region(found, start, min(end, probe + kmers.k - 1))
        start = probe + 1
    return 0


cdef inline int add_region(Vector found, int64_t start, int64_t end) except -1 nogil:
    """Overlapping regions are joined, since the trail has one step per letter."""
    cdef Region* last = <Region*>found.data + found.size - 1
    if found.size and last.end > start:
        last.end = end
    else:
        (<Region*>extend(found, 1))[0] = Region(start, end)
    return 0


def cut_into_pieces(const Region[::1] regions, int64_t size):
    """Pieces of at most `size` letters, so that even one long read can fill every lane."""
    cdef Vector pieces = Vector(PIECE, len(regions))
    cdef int64_t number, start, end
    if size < 1:
        raise ValueError("a piece needs a letter")
    with nogil:
        for number in range(regions.shape[0]):
            start, end = regions[number].start, regions[number].end
            while start < end:
                (<Piece*>extend(pieces, 1))[0] = Piece(start, min(start + size, end), end)
                start += size
    return pieces.array()
