"""Writes tab-separated tables: a line per seed and tag, per seed, or per letter of the reads.

    read1   57   135   3   92+:1      bases 57 to 135 have 3 tags, and this is one of them
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._text cimport keep_until, put_bytes, put_field, put_string
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.output._lines cimport (
    GROUP, Lines, ReadColumns, RowLines, TagColumns, prefetch_names, put_span, room_for,
    start_line, write_tag,
)
from wheelermap_cli.query._records cimport Row, Seed

import numpy as np


@cython.final
cdef class NameColumn(TagColumns):
    cdef TagNames tags

    def __init__(self, TagNames tags not None):
        self.tags = tags

    cdef void prepare(self, const Seed* seeds, const Row* rows, int64_t count) noexcept nogil:
        cdef int64_t[GROUP] names
        cdef int64_t number
        for number in range(count):
            names[number] = rows[number].tag >> self.tags.offset_bits + self.tags.has_strand
        prefetch_names(self.tags, names, count)

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        return self.tags.write_tag(row.tag, out)


cdef inline char* start_seed(Vector out, ReadColumns reads, const Seed* seed) except NULL nogil:
    """Put the first four columns, with room for one more."""
    return put_field(put_span(start_line(out, reads, seed.read, 5), reads, seed), seed.n_tags)


@cython.final
cdef class TagLines(RowLines):
    cdef int64_t opening, opening_size  # where the piece has the first columns of the latest seed

    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        cdef const Seed* seed = &self.seeds[self.rows[number].seed]
        cdef char* at
        if out.size and self.rows[number].seed == self.rows[number - 1].seed:
            at = <char*>extend(out, self.opening_size)
            put_bytes(at, out.data + self.opening, self.opening_size)
        else:
            self.opening = out.size
            keep_until(out, put_string(start_seed(out, self.reads, seed), "\t"))
            self.opening_size = out.size - self.opening
        write_tag(self, number, out)
        at = room_for(out, 3)
        if self.counts:
            at = put_field(put_field(at, self.rows[number].count), seed.high - seed.low)
        return keep_until(out, put_string(at, "\n"))


@cython.final
cdef class SummaryLines(Lines):
    cdef const Seed[::1] seeds

    def __init__(self, ReadColumns reads not None, const Seed[::1] seeds):
        self.reads, self.seeds, self.count = reads, seeds, len(seeds)

    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        cdef const Seed* seed = &self.seeds[number]
        cdef char* at = put_field(start_seed(out, self.reads, seed), seed.high - seed.low)
        return keep_until(out, put_string(at, "\n"))


@cython.final
cdef class LetterLines(Lines):
    """A line per letter of the batch from `first` on: read, offset, and its row of the table."""

    cdef const int64_t[:, ::1] table
    cdef int64_t first, read

    def __init__(self, ReadColumns reads not None, int64_t first, const int64_t[:, ::1] table):
        self.reads, self.first, self.table, self.count = reads, first, table, len(table)
        self.read = np.searchsorted(reads.read_starts, first, "right") - 1

    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        cdef int64_t letter = self.first + number, column
        while self.reads.read_starts[self.read + 1] <= letter:
            self.read += 1
        cdef char* at = start_line(out, self.reads, self.read, self.table.shape[1] + 2)
        at = put_field(at, letter - self.reads.read_starts[self.read])
        for column in range(self.table.shape[1]):
            at = put_field(at, self.table[number, column])
        return keep_until(out, put_string(at, "\n"))
