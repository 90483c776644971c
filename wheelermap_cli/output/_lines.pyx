"""The columns that every output format takes from the reads, and those that name a row's tag."""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector, push

import numpy as np


cdef class ReadColumns:
    def __init__(self, names, read_starts):
        self.names, self.name_starts, self.read_starts = names.data, names.starts, read_starts


cdef class TagColumns:
    """The part of a line that takes an index to write. Threads may share it."""

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        """`scratch` is the caller's vector of int64."""
        with gil:
            raise NotImplementedError

    def spell(self, const Seed[::1] seeds, const Row[::1] rows):
        """The columns of each row, as `StoredColumns` takes them."""
        cdef Vector text = Vector(np.uint8, 16 * len(rows)), scratch = Vector(np.int64)
        cdef Vector starts = Vector(np.int64, len(rows) + 1)
        cdef int64_t number
        with nogil:
            push(starts, 0)
            for number in range(rows.shape[0]):
                self.write(&seeds[rows[number].seed], &rows[number], scratch, text)
                push(starts, text.size)
        return text.array(), starts.array()


cdef class StoredColumns(TagColumns):
    """Columns that were spelled earlier. A row's tag is the number of its text."""

    cdef const uint8_t[::1] text
    cdef const int64_t[::1] starts

    def __init__(self, text, starts):
        self.text, self.starts = text, starts

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        cdef int64_t start = self.starts[row.tag], size = self.starts[row.tag + 1] - start
        return write_bytes(out, &self.text[start], size) if size else 0
