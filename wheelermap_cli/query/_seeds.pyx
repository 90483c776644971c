"""Starts the records of seeds in one pass. Any order will do, but rising starts are the fastest."""

from libc.stdint cimport int64_t

from wheelermap_cli.query._records cimport Seed
from wheelermap_cli.query.search._backward cimport Searched

import numpy as np

from wheelermap_cli.query import records


def new_seeds(const int64_t[:] read_starts, starts, ends, searched):
    """Seeds with their reads. Those among `searched`, which is sorted by start, get its fields."""
    cdef const int64_t[:] firsts = np.asarray(starts, np.int64), stops = np.asarray(ends, np.int64)
    cdef const int64_t[:] known_starts = searched["start"]
    cdef const Searched[::1] known = searched
    cdef Seed[::1] seeds = np.zeros(len(starts), records.SEED)
    cdef int64_t number, read = 0, match = 0
    cdef Seed* seed
    if len(starts) != len(ends):
        raise ValueError("each seed needs a start and an end")
    with nogil:
        for number in range(seeds.shape[0]):
            seed = &seeds[number]
            seed.start, seed.end = firsts[number], stops[number]
            seed.read = read = last_at_most(read_starts, seed.start, read)
            if not known.shape[0]:
                continue
            match = last_at_most(known_starts, seed.start, match)
            if known[match].start == seed.start and known[match].end == seed.end:
                seed.low, seed.high = known[match].low, known[match].high
                seed.rank, seed.position = known[match].rank, known[match].position
    return seeds.base


cdef inline int64_t last_at_most(
    const int64_t[:] rising, int64_t value, int64_t guess
) noexcept nogil:
    """The last index whose item is at most `value`, or 0. Gallops on from `guess`."""
    cdef int64_t low = guess if rising[guess] <= value else 0, stride = 1
    while low + stride < rising.shape[0] and rising[low + stride] <= value:
        low, stride = low + stride, 2 * stride
    while stride > 1:
        stride >>= 1
        if low + stride < rising.shape[0] and rising[low + stride] <= value:
            low += stride
    return low
