"""Cuts reads into the regions that can hold a seed, so that the rest is never walked.

No match holds an N, or a k-mer that the text lacks. Regions end just short of holding one, so a
match that is maximal in its region is maximal in its read.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.text._kmer_filter cimport (
    KmerFilter, Probe, may_occur, prefetch_probe, probe_at,
)
from wheelermap_cli.index.text._pattern cimport Pattern

import numpy as np

REGION = np.dtype([("start", "i8"), ("end", "i8")])
PIECE = np.dtype([("start", "i8"), ("end", "i8"), ("region_end", "i8")])

cdef int64_t CONFIRMATIONS = 2  # k-mers that must pass before a region is worth a walk
cdef int64_t LONGEST_STRIDE = 256


cdef enum:
    LANES = 16


cdef struct Lane:
    # Works through the letters start:end, which hold no N, one k-mer at a time.
    int64_t start
    int64_t end
    int64_t last  # the last k-mer of the first window, which rules out the most
    int64_t probe  # the k-mer to test: leftwards from `last`, and then rightwards
    Probe bits
    Region region  # the latest, which the next may overlap


def find_regions(
    Pattern pattern not None, KmerFilter kmers not None, int64_t min_length, bint is_for_search
):
    """Disjoint regions, in order. Each match of `min_length` or more lies in exactly one.

    Backward search passes an error cheaply, so it gets the rest of a short read untested.
    """
    whole = _without_n(pattern, min_length)
    if min_length < kmers.k:
        return whole
    cdef const Region[::1] spans = whole
    cdef Vector found = Vector(REGION, 2 * len(whole))
    cdef Lane[LANES] lanes
    cdef Lane* lane
    cdef int64_t active = 0, begun = 0, turn, trusted = LONGEST_STRIDE * is_for_search
    with nogil:
        while active or begun < spans.shape[0]:
            for turn in range(active - 1, -1, -1):
                lane = &lanes[turn]
                if take_answer(lane, kmers, min_length, trusted, found):
                    ask(lane, pattern, kmers)
                else:
                    active -= 1
                    lane[0] = lanes[active]
            while active < LANES and begun < spans.shape[0]:
                lane = &lanes[active]
                lane.start, lane.end = spans[begun].start, spans[begun].end
                lane.probe = lane.last = lane.start + min_length - kmers.k
                lane.region = Region(0, 0)
                ask(lane, pattern, kmers)
                active, begun = active + 1, begun + 1
    regions = found.array()
    regions["start"], regions["end"] = np.sort(regions["start"]), np.sort(regions["end"])
    return regions


cdef _without_n(Pattern pattern, int64_t min_length):
    cdef Vector found = Vector(REGION, pattern.read_count)
    cdef int64_t read, start, end, read_end
    cdef const uint8_t* other
    with nogil:
        for read in range(pattern.read_count):
            start, read_end = pattern.read_starts[read], pattern.read_starts[read + 1]
            while read_end - start >= min_length:
                other = <const uint8_t*>memchr(pattern.letters + start, OTHER, read_end - start)
                end = other - pattern.letters if other else read_end
                if end - start >= min_length:
                    add_region(found, Region(start, end))
                start = end + 1
    return found.array()


cdef inline void ask(Lane* lane, Pattern pattern, KmerFilter kmers) noexcept nogil:
    lane.bits = probe_at(kmers, pattern, lane.probe)
    prefetch_probe(kmers, lane.bits)


cdef inline bint take_answer(
    Lane* lane, KmerFilter kmers, int64_t min_length, int64_t trusted, Vector found
) except -1 nogil:
    """Choose the next k-mer to test; False if the lane is through."""
    cdef int64_t k = kmers.k
    if may_occur(kmers, lane.bits):
        if lane.probe > lane.last:
            # The longer a read has matched, the less likely that there is anything to skip.
            lane.probe += min(lane.probe - lane.last, LONGEST_STRIDE)
        elif lane.probe > max(lane.start, lane.last + 1 - CONFIRMATIONS):
            lane.probe -= 1
        else:
            lane.probe = lane.last + k if lane.end - lane.start > trusted else lane.end
        if lane.probe + k <= lane.end:
            return True
    if lane.probe > lane.last:
        # Overlapping regions are joined, since the trail has one step per letter.
        if lane.region.end <= lane.start:
            add_region(found, lane.region)
            lane.region.start = lane.start
        lane.region.end = min(lane.end, lane.probe + k - 1)
    lane.start = lane.probe + 1
    lane.probe = lane.last = lane.start + min_length - k
    if lane.end - lane.start >= min_length:
        return True
    add_region(found, lane.region)
    return False


cdef inline int add_region(Vector found, Region region) except -1 nogil:
    if region.start < region.end:
        (<Region*>extend(found, 1))[0] = region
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
