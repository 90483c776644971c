"""Sorts the phrases of a dictionary, and relates the sorted suffixes of the parse to the text."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t, uintptr_t
from libc.stdlib cimport qsort
from libc.string cimport strcmp

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.construct.runs._blocks cimport UNBOUNDED
from wheelermap_cli.construct.suffixes._minima cimport Minima, range_minimum

import numpy as np

OCCURRENCE = np.dtype([("rank", "u4"), ("common", "u4"), ("position", "i8")])

cdef int64_t AHEAD = 16

ctypedef fused index_t:
    int32_t
    int64_t


cdef int compare_strings(const void* left, const void* right) noexcept nogil:
    return strcmp((<const char**>left)[0], (<const char**>right)[0])


def sorted_starts(const uint8_t[::1] dictionary, starts):
    """The `starts` of zero-terminated phrases, in the phrases' lexicographic order."""
    origin = <uintptr_t>&dictionary[0]
    addresses = starts + origin
    cdef int64_t[::1] view = addresses
    with nogil:
        qsort(&view[0], view.shape[0], sizeof(int64_t), compare_strings)
    return addresses - origin


def permuted_lcp(const uint8_t[::1] dictionary, const index_t[::1] suffixes):
    """By position: what each suffix shares with the one before it in sorted order.

    The permuted-LCP algorithm (Kärkkäinen, Manzini and Puglisi, 2009) needs one array where
    Kasai's needs two, and its accesses can be prefetched. Comparisons stop at a phrase's end.
    """
    result = np.empty_like(suffixes)
    cdef index_t[::1] common = result
    cdef int64_t rank, suffix, other, shared = 0, last = suffixes.shape[0] - 1
    with nogil:
        for rank in range(last + 1):
            prefetch(&common[suffixes[min(rank + AHEAD, last)]])
            common[suffixes[rank]] = suffixes[rank - 1] if rank else last
        for suffix in range(last + 1):
            prefetch(&dictionary[common[min(suffix + AHEAD, last)]] + max(shared - AHEAD, 0))
            other = common[suffix]
            while dictionary[suffix + shared] == dictionary[other + shared] != 0:
                shared += 1
            common[suffix] = shared
            shared = max(shared - 1, 0)
    return result


def common_letters(
    const uint32_t[::1] symbols,
    uint32_t[::1] predecessors,
    const int64_t[::1] positions,
    const uint8_t[::1] dictionary,
    const int64_t[::1] symbol_starts,
):
    """Replace each suffix's predecessor in sorted order by the letters that the two share.

    This is `permuted_lcp` on the parse, counting letters and not phrases. Every fragment ends in
    a symbol of its own, which stops each comparison.
    """
    cdef int64_t suffix, other, shared = 0, tail = 0, known_here = -1, known_there = -1
    cdef const uint8_t* left
    cdef const uint8_t* right
    with nogil:
        for suffix in range(symbols.shape[0]):
            other = predecessors[suffix]
            if other == suffix:  # the smallest suffix
                predecessors[suffix] = shared = 0
                continue
            while symbols[suffix + shared] == symbols[other + shared]:
                shared += 1
            if suffix + shared != known_here or other + shared != known_there:
                known_here, known_there, tail = suffix + shared, other + shared, 0
                left = &dictionary[symbol_starts[symbols[known_here]]]
                right = &dictionary[symbol_starts[symbols[known_there]]]
                while left[tail] and left[tail] == right[tail]:
                    tail += 1
            predecessors[suffix] = min(positions[known_here] - positions[suffix] + tail, UNBOUNDED)
            shared = max(shared - 1, 0)


def list_starts(const uint32_t[::1] parse, int64_t tagged_phrases):
    """Where each tagged phrase's occurrences start, if they are listed one phrase after another."""
    cdef int64_t[::1] counts = np.zeros(tagged_phrases + 1, np.int64)
    cdef int64_t entry
    with nogil:
        for entry in range(parse.shape[0]):
            if parse[entry] != FRAGMENT_END:
                counts[parse[entry] + 1] += 1
    return np.cumsum(counts)


def list_occurrences(
    const uint32_t[::1] parse,
    const uint32_t[::1] suffixes,
    const int64_t[::1] positions,
    Minima common not None,
    const int64_t[::1] list_starts,
):
    """Each tagged phrase's occurrences, in the order of the suffixes that follow them."""
    result = np.empty(list_starts[len(list_starts) - 1], OCCURRENCE)
    cdef Occurrence[::1] occurrences = result
    cdef int64_t[::1] filled = np.array(list_starts)
    cdef int64_t rank, suffix, tagged, slot, count = suffixes.shape[0]
    with nogil:
        for rank in range(count):
            suffix = suffixes[min(rank + AHEAD, count - 1)]
            prefetch(&parse[suffix] - 1)
            prefetch(&positions[suffix])
            suffix = suffixes[rank]
            if suffix == 0 or parse[suffix - 1] == FRAGMENT_END:
                continue
            tagged = parse[suffix - 1]
            slot = filled[tagged]
            filled[tagged] += 1
            occurrences[slot] = Occurrence(rank, UNBOUNDED, positions[suffix])
            if slot > list_starts[tagged]:
                occurrences[slot].common = range_minimum(
                    common, occurrences[slot - 1].rank + 1, rank + 1
                )
    return result
