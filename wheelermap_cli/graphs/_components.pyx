"""Groups the paths that share segments, by union-find over the paths.

Paths over the segments 1 2, 3 and 2 4 give 0, 1, 0.
"""

from libc.stdint cimport int64_t, uint32_t

import numpy as np


def path_components(
    const uint32_t[::1] steps, const int64_t[::1] path_starts, int64_t segment_count
):
    """For each path, the first path of its component. `path_starts` is into `steps`."""
    components = np.arange(len(path_starts) - 1, dtype=np.int64)
    cdef int64_t[::1] parents = components
    cdef int64_t[::1] last_visitor = np.full(segment_count, -1, np.int64)
    cdef int64_t path, at, visitor
    with nogil:
        for path in range(parents.shape[0]):
            for at in range(path_starts[path], path_starts[path + 1]):
                visitor = last_visitor[steps[at] >> 1]
                last_visitor[steps[at] >> 1] = path
                if visitor >= 0:
                    join(&parents[0], visitor, path)
        for path in range(parents.shape[0]):
            parents[path] = parents[parents[path]]
    return components
