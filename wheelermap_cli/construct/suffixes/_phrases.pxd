# The records that the kernels of construction hand to each other.

from libc.stdint cimport int64_t, uint32_t


cpdef enum:
    KEY_HEADER = 3
    FRAGMENT_END = 0x7FFFFFFF  # the entry of the parse after a fragment's last phrase


cdef struct Occurrence:
    # One place of a tagged phrase, described by the suffix of the parse that follows it.
    uint32_t rank  # among the suffixes of the parse
    uint32_t common  # letters shared with the suffix after the tagged phrase's previous occurrence
    int64_t position  # in the text
