from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport load_word, prefetch


cpdef enum:
    SORTED_BLOCK_BITS = 4
    MAX_WIDTH = 57  # so that one unaligned load holds any item


cdef class Packed:
    cdef object words
    cdef const uint8_t* data
    cdef uint64_t mask
    cdef int64_t stride, first_bit
    cdef readonly int64_t count, width


cdef class Sorted:
    cdef Packed bases, offsets, directory
    cdef int shift
    cdef readonly int64_t count, last


cdef inline int64_t at(Packed array, int64_t index) noexcept nogil:
    """Item `index`, or 0 outside the array, so that no stored value can lead out of bounds."""
    cdef uint64_t bit = index * array.stride + array.first_bit
    if <uint64_t>index >= <uint64_t>array.count:
        return 0
    return load_word(array.data + (bit >> 3)) >> (bit & 7) & array.mask


cdef inline void prefetch_at(Packed array, int64_t index) noexcept nogil:
    prefetch(array.data + (index * array.stride >> 3))


cdef inline int64_t value_at(Sorted array, int64_t index) noexcept nogil:
    return at(array.bases, index >> SORTED_BLOCK_BITS) + at(array.offsets, index)


cdef inline void prefetch_value(Sorted array, int64_t index) noexcept nogil:
    prefetch_at(array.bases, index >> SORTED_BLOCK_BITS)
    prefetch_at(array.offsets, index)


cdef inline void prefetch_directory(Sorted array, int64_t value) noexcept nogil:
    prefetch_at(array.directory, value >> array.shift)


cdef inline int64_t nearby(Sorted array, int64_t value) noexcept nogil:
    """An index shortly before `predecessor(array, value)`, from the directory alone."""
    return at(array.directory, value >> array.shift)


cdef inline int64_t predecessor(Sorted array, int64_t value) noexcept nogil:
    """The last index whose item is at most `value`."""
    cdef int64_t low = nearby(array, value), half
    cdef int64_t size = at(array.directory, (value >> array.shift) + 1) - low + 1
    while size > 1:
        half = size >> 1
        low += half & -<int64_t>(value_at(array, low + half) <= value)
        size -= half
    return low
