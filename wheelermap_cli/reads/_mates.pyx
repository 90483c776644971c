"""Puts the mates of paired reads side by side, and names them."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings


def interleaved(first, second):
    """[a, b] and [c, d] give [a, c, b, d]."""
    if len(first) != len(second):
        raise ValueError("the lists differ in length")
    result = ByteStrings(
        np.empty(len(first.data) + len(second.data), np.uint8),
        np.zeros(2 * len(first) + 1, np.int64),
    )
    cdef const uint8_t[::1] left = first.data, right = second.data
    cdef const int64_t[::1] left_starts = first.starts, right_starts = second.starts
    cdef uint8_t[::1] data = result.data
    cdef int64_t[::1] starts = result.starts
    cdef int64_t pair, size, end = 0
    with nogil:
        for pair in range(left_starts.shape[0] - 1):
            if size := left_starts[pair + 1] - left_starts[pair]:
                memcpy(&data[end], &left[left_starts[pair]], size)
            starts[2 * pair + 1] = end = end + size
            if size := right_starts[pair + 1] - right_starts[pair]:
                memcpy(&data[end], &right[right_starts[pair]], size)
            starts[2 * pair + 2] = end = end + size
    return result


def mate_names(names):
    """The names of interleaved mates as x/1 and x/2, up to the first pair that does not match.

    [a, a, b/1, b/2, c, d, e, e] gives [a/1, a/2, b/1, b/2]. No name is empty.
    """
    new_data = np.empty(len(names.data) + 2 * len(names), np.uint8)
    new_starts = np.zeros(len(names) + 1, np.int64)
    cdef const uint8_t[::1] old = names.data
    cdef const int64_t[::1] old_starts = names.starts
    cdef uint8_t[::1] data = new_data
    cdef int64_t[::1] starts = new_starts
    cdef int64_t count = 0, end = 0, size, mate
    cdef const uint8_t* first
    with nogil:
        while count + 2 < old_starts.shape[0]:
            first, size = &old[old_starts[count]], old_starts[count + 1] - old_starts[count]
            if old_starts[count + 2] - old_starts[count + 1] != size:
                break
            if (size := shared_size(first, first + size, size)) < 0:
                break
            for mate in range(2):
                memcpy(&data[end], first, size)
                data[end + size], data[end + size + 1] = c"/", c"1" + mate
                count += 1
                starts[count] = end = end + size + 2
    return ByteStrings(new_data[:end], new_starts[: count + 1])


cdef inline int64_t shared_size(
    const uint8_t* first, const uint8_t* second, int64_t size
) noexcept nogil:
    """The size of x, for the names x and x or x/1 and x/2; otherwise -1."""
    if size >= 2 and first[size - 2] == c"/" and first[size - 1] in b"12":
        if first[size - 1] == c"1" and second[size - 1] == c"2":
            return -1 if memcmp(first, second, size - 1) else size - 2
        return -1
    return -1 if memcmp(first, second, size) else size
