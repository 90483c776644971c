"""Writes a GAF record per seed and tag, along the walk of one real occurrence."""

from libc.stdint cimport int64_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._text cimport write_field, write_letter, write_number, write_string
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.output._lines cimport ReadColumns, TagColumns, write_read_name, write_span
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.index.graph._walks cimport Extent, Walks

import numpy as np

cdef int64_t TYPICAL_LINE = 112


cdef class WalkColumns(TagColumns):
    """Columns 6 to 9: the walk, its length, and the seed's start and end on it."""

    cdef TagNames tags
    cdef Walks walks

    def __init__(self, TagNames tags not None, Walks walks not None):
        self.tags, self.walks = tags, walks

    cdef int write(
        self, const Seed* seed, const Row* row, Vector steps, Vector out
    ) except -1 nogil:
        cdef int64_t step, handle, length = seed.end - seed.start
        cdef Extent extent
        self.walks.walk(row.position, length, steps, &extent)
        for step in range(steps.size):
            handle = (<int64_t*>steps.data)[step]
            write_letter(out, c"<" if handle & 1 else c">")
            self.tags.write_name(handle >> 1, out)
        write_field(out, extent.length)
        write_field(out, extent.offset)
        return write_field(out, extent.offset + length)


def gaf_lines(
    ReadColumns reads not None,
    const Seed[::1] seeds,
    const Row[::1] rows,
    TagColumns walks not None,
    int64_t mapq,
    bint counts,
):
    cdef Vector out = Vector(np.uint8, TYPICAL_LINE * len(rows)), steps = Vector(np.int64)
    cdef const Seed* seed
    cdef int64_t number, length
    with nogil:
        for number in range(rows.shape[0]):
            seed = &seeds[rows[number].seed]
            length = seed.end - seed.start
            write_read_name(out, reads, seed.read)
            write_field(out, reads.read_starts[seed.read + 1] - reads.read_starts[seed.read])
            write_span(out, reads, seed)
            write_string(out, "\t+\t")
            walks.write(seed, &rows[number], steps, out)
            write_field(out, length)
            write_field(out, length)
            write_field(out, mapq)
            write_tagged(out, "\tcs:Z::", length)
            write_tagged(out, "\tcg:Z:", length)
            write_tagged(out, "=\tnt:i:", seed.n_tags)
            if counts:
                write_tagged(out, "\ttc:i:", rows[number].count)
                write_tagged(out, "\toc:i:", seed.high - seed.low)
            write_letter(out, c"\n")
    return out.array()


cdef inline int write_tagged(Vector out, const char* prefix, int64_t number) except -1 nogil:
    write_string(out, prefix)
    return write_number(out, number)
