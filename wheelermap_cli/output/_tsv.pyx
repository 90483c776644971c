"""Writes seeds, tags and tag statistics as tab-separated text."""

from libc.stdint cimport int64_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._text cimport write_field, write_letter
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.output._lines cimport ReadColumns, TagColumns, write_read_name, write_span
from wheelermap_cli.index.graph._tag_names cimport TagNames

import numpy as np

cdef int64_t TYPICAL_LINE = 48


cdef class NameColumn(TagColumns):
    cdef TagNames tags

    def __init__(self, TagNames tags not None):
        self.tags = tags

    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil:
        return self.tags.write_tag(row.tag, out)


cdef inline int write_seed(Vector out, ReadColumns reads, const Seed* seed) except -1 nogil:
    write_read_name(out, reads, seed.read)
    write_span(out, reads, seed)
    return write_field(out, seed.n_tags)


def tag_lines(
    ReadColumns reads not None,
    const Seed[::1] seeds,
    const Row[::1] rows,
    TagColumns tags not None,
    bint counts,
):
    cdef Vector out = Vector(np.uint8, TYPICAL_LINE * len(rows)), scratch = Vector(np.int64)
    cdef const Seed* seed
    cdef int64_t number
    with nogil:
        for number in range(rows.shape[0]):
            seed = &seeds[rows[number].seed]
            write_seed(out, reads, seed)
            write_letter(out, c"\t")
            tags.write(seed, &rows[number], scratch, out)
            if counts:
                write_field(out, rows[number].count)
                write_field(out, seed.high - seed.low)
            write_letter(out, c"\n")
    return out.array()


def summary_lines(ReadColumns reads not None, const Seed[::1] seeds):
    cdef Vector out = Vector(np.uint8, TYPICAL_LINE * len(seeds))
    cdef int64_t number
    with nogil:
        for number in range(seeds.shape[0]):
            write_seed(out, reads, &seeds[number])
            write_field(out, seeds[number].high - seeds[number].low)
            write_letter(out, c"\n")
    return out.array()


def letter_lines(ReadColumns reads not None, int64_t first, const int64_t[:, ::1] table):
    """A line per letter of the batch from `first` on: read, offset, and its row of the table."""
    cdef Vector out = Vector(np.uint8, TYPICAL_LINE * len(table))
    cdef int64_t read = np.searchsorted(reads.read_starts, first, "right") - 1, number, column
    with nogil:
        for number in range(table.shape[0]):
            while reads.read_starts[read + 1] <= first + number:
                read += 1
            write_read_name(out, reads, read)
            write_field(out, first + number - reads.read_starts[read])
            for column in range(table.shape[1]):
                write_field(out, table[number, column])
            write_letter(out, c"\n")
    return out.array()
