"""Integer arrays at the fewest bits per item, and sorted ones with predecessor search."""

from libc.stdint cimport int64_t, uint8_t, uint64_t

import numpy as np


cdef class Packed:
    """One column of a table whose rows lie end to end, so that a row is one cache miss.

    The words are: the number of rows, a byte per column with its width, the rows, and padding.
    """

    def __init__(self, const uint64_t[::1] words, int column=0, int columns=1):
        widths = list(int(words[1]).to_bytes(8, "little").rstrip(b"\0")) if len(words) > 2 else []
        if len(widths) != columns or not all([1 <= width <= MAX_WIDTH for width in widths]):
            raise ValueError("no packed array")
        if len(words) != word_count(words[0], sum(widths)):
            raise ValueError("its size contradicts its header")
        self.words = words
        self.count, self.width = words[0], widths[column]
        self.stride, self.first_bit = sum(widths), sum(widths[:column])
        self.data = <const uint8_t*>&words[2]
        self.mask = (1ULL << self.width) - 1

    def __len__(self):
        return self.count

    def __getitem__(self, int64_t index):
        if not 0 <= index < self.count:
            raise IndexError(index)
        return at(self, index)

    def read(self, part):
        """The items of a slice, as an array."""
        cdef int64_t index, first = part.indices(self.count)[0]
        cdef int64_t[::1] items = np.empty(len(range(self.count)[part]), np.int64)
        with nogil:
            for index in range(items.shape[0]):
                items[index] = at(self, first + index)
        return np.asarray(items)


cdef class Sorted:
    """Items that start at 0 and never decrease, as offsets from the first of each block.

    Entry b of the directory is the predecessor of `b << shift`.
    """

    def __init__(self, Packed bases not None, Packed offsets not None, Packed directory not None):
        self.bases, self.offsets, self.directory = bases, offsets, directory
        self.count = offsets.count
        if self.count == 0 or bases.count != ((self.count - 1) >> SORTED_BLOCK_BITS) + 1:
            raise ValueError("its blocks contradict its size")
        self.last = value_at(self, self.count - 1)
        self.shift = directory_shift(self.count, self.last)
        if directory.count != (self.last >> self.shift) + 2:
            raise ValueError("its directory contradicts its size")

    def __len__(self):
        return self.count

    def __getitem__(self, int64_t index):
        if not 0 <= index < self.count:
            raise IndexError(index)
        return value_at(self, index)

    def read(self, part):
        """The items of a slice, as an array."""
        items, first = self.offsets.read(part), part.indices(self.count)[0]
        blocks = (first + np.arange(len(items))) >> SORTED_BLOCK_BITS
        first >>= SORTED_BLOCK_BITS
        bases = self.bases.read(slice(first, first + (len(items) >> SORTED_BLOCK_BITS) + 2))
        return items + bases[blocks - first]

    def predecessor(self, int64_t value):
        return predecessor(self, min(value, self.last))


def word_count(count, width):
    return 2 + (count * width + 63) // 64 + 1


def directory_shift(count, last):
    """Buckets of four to eight items on average."""
    return (4 * last // count).bit_length()
