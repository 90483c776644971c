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


cdef struct Block:
    # Consecutive suffixes of the text with one tag and one letter before them.
    int64_t size
    int64_t tag  # -1 for the suffixes that start at a separator
    int64_t first_position
    int64_t last_position
    int64_t inner_offset  # of the suffix that shares just `inner` letters with the one before
    uint32_t inner  # the common prefix of the whole block
    uint32_t common  # the common prefix of the first suffix and the one before
    int64_t letter
