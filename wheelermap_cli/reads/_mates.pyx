"""Puts the mates of paired reads side by side, and names them."""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcmp, memcpy

from wheelermap_cli.core._vector cimport Vector, push

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings


cpdef enum:
    LOOK_AHEAD = 2  # reads that it takes to tell whether the one before them is alone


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

    [a, a, b.1, b.2, c, d, e, e] gives [a/1, a/2, b/1, b/2]. A read before an empty name is alone,
    and keeps its own.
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
            if old_starts[count + 2] == old_starts[count + 1]:
                memcpy(&data[end], first, size)
                starts[count + 1] = starts[count + 2] = end = end + size
                count += 2
                continue
            if (size := shared_size(&old[0], &old_starts[count])) < 0:
                break
            for mate in range(2):
                memcpy(&data[end], first, size)
                data[end + size], data[end + size + 1] = c"/", c"1" + mate
                count += 1
                starts[count] = end = end + size + 2
    return ByteStrings(new_data[:end], new_starts[: count + 1])


def lone_reads(names, bint are_last):
    """The reads that have no mate beside them, and for how many reads that is settled.

    [a, a, b, c, c, d] gives [2] and 5 unless they are the last: the mate of d may still come.
    """
    cdef const uint8_t[::1] data = names.data
    cdef const int64_t[::1] starts = names.starts
    cdef Vector lone = Vector(np.int64)
    cdef int64_t read = 0, count = len(names), size
    with nogil:
        while read < count - (0 if are_last else LOOK_AHEAD):
            size = shared_size(&data[0], &starts[read]) if read + 1 < count else -1
            # The archives number their pairs: in run.1, run.2, run.2 it is run.1 that is alone.
            if size >= 0 and not (
                size < starts[read + 1] - starts[read] and read + 2 < count
                and shared_size(&data[0], &starts[read + 1]) == size + 2
            ):
                read += 2
            else:
                push(lone, read)
                read += 1
    return lone.array(), read


cdef inline int64_t shared_size(const uint8_t* names, const int64_t* starts) noexcept nogil:
    """The size of x, if two names are x and x, or x/1 and x/2, or that with . or _; else -1."""
    cdef const uint8_t* first = names + starts[0]
    cdef const uint8_t* second = names + starts[1]
    cdef int64_t size = starts[1] - starts[0]
    if starts[2] - starts[1] != size or memcmp(first, second, size - 1):
        return -1
    if first[size - 1] == second[size - 1]:
        return -1 if size >= 2 and first[size - 2] == c"/" and first[size - 1] in b"12" else size
    if size >= 2 and first[size - 2] in b"/._" and first[size - 1] == c"1":
        return size - 2 if second[size - 1] == c"2" else -1
    return -1
