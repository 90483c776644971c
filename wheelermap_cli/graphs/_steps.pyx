"""Passes over the steps of walks. Every step must lie within the table that comes with it."""

from libc.stdint cimport int64_t, uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

import numpy as np


def first_visits(const uint32_t[::1] steps, int64_t segment_count):
    """For each segment, the index of the first step on it, or -1."""
    visits = np.full(segment_count, -1, np.int64)
    cdef int64_t[::1] visit = visits
    cdef int64_t at
    with nogil:
        for at in range(steps.shape[0] - 1, -1, -1):
            visit[steps[at] >> 1] = at
    return visits


def renumber(uint32_t[::1] steps, const int64_t[::1] numbers):
    """Move each step from segment s to segment `numbers[s]`, in place."""
    cdef int64_t at
    with nogil:
        for at in range(steps.shape[0]):
            steps[at] = 2 * numbers[steps[at] >> 1] + (steps[at] & 1)


def walk_lengths(
    const uint32_t[::1] steps, const int64_t[::1] walk_starts, const int64_t[::1] segment_starts
):
    """The bases that each walk spells."""
    lengths = np.zeros(len(walk_starts) - 1, np.int64)
    cdef int64_t[::1] length = lengths
    cdef int64_t walk, at, segment
    with nogil:
        for walk in range(length.shape[0]):
            for at in range(walk_starts[walk], walk_starts[walk + 1]):
                segment = steps[at] >> 1
                length[walk] += segment_starts[segment + 1] - segment_starts[segment]
    return lengths


def first_crossing(
    const uint32_t[::1] steps, const int64_t[::1] walk_starts, const uint64_t[::1] links
):
    """The first step that leaves by one of the sorted links (from << 32 | to), or -1."""
    cdef int64_t walk, at, found = -1
    cdef const uint64_t* first = &links[0]
    with nogil:
        for walk in range(walk_starts.shape[0] - 1):
            for at in range(walk_starts[walk], walk_starts[walk + 1] - 1):
                if holds(first, links.shape[0], <uint64_t>steps[at] << 32 | steps[at + 1]):
                    found = at
                    break
            if found >= 0:
                break
    return found


cdef inline bint holds(const uint64_t* keys, int64_t count, uint64_t key) noexcept nogil:
    cdef int64_t half
    while count > 1:
        half = count // 2
        if keys[half] <= key:
            keys += half
        count -= half
    return keys[0] == key


def gather(items, const int64_t[::1] starts, const int64_t[::1] chosen):
    """Join `items[starts[c] : starts[c + 1]]` for each chosen c; return that and its starts."""
    new_starts = np.zeros(len(chosen) + 1, np.int64)
    np.cumsum(np.diff(starts)[np.asarray(chosen)], out=new_starts[1:])
    gathered = np.empty(new_starts[len(chosen)], items.dtype)
    cdef const uint8_t[::1] source = items.view(np.uint8)
    cdef uint8_t[::1] target = gathered.view(np.uint8)
    cdef const int64_t[::1] place = new_starts
    cdef int64_t at, size, width = items.itemsize
    with nogil:
        for at in range(chosen.shape[0]):
            size = (place[at + 1] - place[at]) * width
            if size:
                memcpy(&target[place[at] * width], &source[starts[chosen[at]] * width], size)
    return gathered, new_starts
