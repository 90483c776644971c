"""Cuts reads into the regions that can hold a seed, so that the rest is never walked.

No match holds an N, or a k-mer that the text lacks. Regions end just short of holding one, so a
match that is maximal in its region is maximal in its read. Only a few k-mers are tested. Between
one that is present and one that is absent, bisection finds the error, so that a region of a noisy
read is mostly just its MEM.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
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

cdef int64_t LONGEST_STRIDE = 256


cdef enum:
    LANES = 16


cdef enum Task:
    COVER  # are the k-mers of a window of `min_length` letters present?
    FIND_START  # if not, which is the last that is absent?
    GO_ON  # if so, is one further on absent?
    FIND_END  # which is the first?


cdef struct Rules:
    int64_t k
    int64_t min_length
    int64_t trusted  # so many letters from a window on are taken untested


cdef struct Lane:
    # Works through the letters start:end, which hold no N, one k-mer at a time.
    int64_t start
    int64_t end
    Task task
    int64_t last  # the last k-mer of the window
    int64_t probe  # the k-mer to test
    int64_t present  # the latest k-mers that were found so
    int64_t absent
    int64_t furthest_absent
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
    cdef int64_t active = 0, begun = 0, turn
    cdef Rules rules = Rules(kmers.k, min_length, LONGEST_STRIDE * is_for_search)
    with nogil:
        while active or begun < spans.shape[0]:
            for turn in range(active - 1, -1, -1):
                lane = &lanes[turn]
                if take_answer(lane, may_occur(kmers, lane.bits), rules, found):
                    ask(lane, pattern, kmers)
                else:
                    active -= 1
                    lane[0] = lanes[active]
            while active < LANES and begun < spans.shape[0]:
                lane = &lanes[active]
                lane.end, lane.region = spans[begun].end, Region(0, 0)
                open_window(lane, spans[begun].start, rules)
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


cdef inline void open_window(Lane* lane, int64_t start, Rules rules) noexcept nogil:
    """Its last k-mer is tested first, as that rules out the most."""
    lane.task, lane.start = COVER, start
    lane.probe = lane.last = lane.present = start + rules.min_length - rules.k


cdef inline bint take_answer(
    Lane* lane, bint is_present, Rules rules, Vector found
) except -1 nogil:
    """Choose the next k-mer to test; False if the lane is through."""
    if is_present:
        lane.present = lane.probe
    else:
        lane.absent = lane.probe
    if lane.task == COVER and is_present:
        if lane.probe > lane.start:
            lane.probe = max(lane.start, lane.probe - rules.k)
            return True
        lane.task, lane.present = GO_ON, lane.last
        if lane.end - lane.start <= rules.trusted:
            lane.present = lane.end
    if lane.task == GO_ON and is_present:
        # The longer a read has matched, the less likely that there is anything to skip.
        lane.probe = lane.present + max(rules.k, min(lane.present - lane.last, LONGEST_STRIDE))
        if lane.probe + rules.k <= lane.end:
            return True
        close_region(lane, lane.end, found)
        add_region(found, lane.region)
        return False
    if lane.task == GO_ON:
        lane.task, lane.furthest_absent = FIND_END, lane.absent
    elif lane.task == COVER:
        lane.task = FIND_START
    if llabs(lane.absent - lane.present) > 1:
        lane.probe = (lane.absent + lane.present) >> 1
        return True
    if lane.task == FIND_END:
        close_region(lane, lane.absent + rules.k - 1, found)
        if lane.furthest_absent - lane.absent <= rules.min_length - rules.k + 1:
            lane.absent = lane.furthest_absent  # no match fits between the two
    open_window(lane, lane.absent + 1, rules)
    if lane.end - lane.start >= rules.min_length:
        return True
    add_region(found, lane.region)
    return False


cdef inline int close_region(Lane* lane, int64_t end, Vector found) except -1 nogil:
    """Overlapping regions are joined, since the trail has one step per letter."""
    if lane.region.end <= lane.start:
        add_region(found, lane.region)
        lane.region.start = lane.start
    lane.region.end = end
    return 0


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
