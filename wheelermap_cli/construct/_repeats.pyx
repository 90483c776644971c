"""Counts how often phrases recur along one fragment of the text."""

from libc.stdint cimport int64_t, uint32_t

from wheelermap_cli.construct.suffixes._phrases cimport FRAGMENT_END

import numpy as np


def most_in_a_fragment(const uint32_t[::1] entries, int64_t tagged_count):
    """For each tagged phrase, its occurrences in the fragment that has most."""
    result = np.zeros(tagged_count, np.uint32)
    cdef uint32_t[::1] most = result, counts = np.zeros(tagged_count, np.uint32)
    cdef int64_t at, earlier, first = 0
    with nogil:
        for at in range(entries.shape[0]):
            if entries[at] != FRAGMENT_END:
                counts[entries[at]] += 1
                continue
            for earlier in range(first, at):
                most[entries[earlier]] = max(most[entries[earlier]], counts[entries[earlier]])
                counts[entries[earlier]] = 0
            first = at + 1
    return result
