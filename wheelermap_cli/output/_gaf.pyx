"""Writes a GAF record per seed and tag, along the walk of one real occurrence.

    read1  190  57  135  +  >92  80  1  79  ...      bases 57 to 135 are 1 to 79 of segment 92
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr

from wheelermap_cli.core._text cimport keep_until, put_field, put_number, put_string, write_letter
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.index.graph._walks cimport Step, Walks
from wheelermap_cli.output._lines cimport (
    GROUP, RowLines, TagColumns, prefetch_names, put_exact_match, room_for, start_alignment,
    write_tag,
)
from wheelermap_cli.query._records cimport Row, Seed

from bisect import bisect_right


def name_with_arrow(TagNames tags not None):
    """A segment's name that holds `<` or `>`, or None. Reads all, at gigabytes a second."""
    cdef const uint8_t* found = NULL
    if len(tags.data):
        found = <const uint8_t*>memchr(&tags.data[0], c"<", len(tags.data))
        if not found:
            found = <const uint8_t*>memchr(&tags.data[0], c">", len(tags.data))
    if not found:
        return None
    cdef Vector name = Vector("uint8")
    tags.write_name(bisect_right(tags.starts, found - &tags.data[0]) - 1, name)
    return name.array().tobytes()


@cython.final
cdef class WalkColumns(TagColumns):
    """Columns 6 to 9: the walk, its length, and the seed's start and end on it."""

    cdef TagNames tags
    cdef Walks walks

    def __init__(self, TagNames tags not None, Walks walks not None):
        self.tags, self.walks = tags, walks

    cdef void prepare(self, const Seed* seeds, const Row* rows, int64_t count) noexcept nogil:
        cdef int64_t[GROUP] names
        cdef int64_t number
        for number in range(count):
            names[number] = rows[number].tag >> self.tags.offset_bits + 1
        prefetch_names(self.tags, names, count)

    cdef int write(
        self, const Seed* seed, const Row* row, Vector steps, Vector out
    ) except -1 nogil:
        cdef int64_t start = 0, end = 0, length = seed.end - seed.start
        cdef Step step
        steps.size = 0
        self.walks.add_steps(row.position, length, 0, steps, None)
        for step in (<Step*>steps.data)[:steps.size]:
            start, end = min(start, step.start), step.end
            write_letter(out, c"<" if step.handle & 1 else c">")
            self.tags.write_name(step.handle >> 1, out)
        cdef char* at = put_field(put_field(room_for(out, 3), end - start), -start)
        return keep_until(out, put_field(at, length - start))


@cython.final
cdef class GafLines(RowLines):
    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        cdef const Seed* seed = &self.seeds[self.rows[number].seed]
        keep_until(out, put_string(start_alignment(out, self.reads, seed), "\t+\t"))
        write_tag(self, number, out)
        cdef char* at = put_exact_match(room_for(out, 12), seed, self.mapq)
        at = put_number(put_string(at, "\tcs:Z::"), seed.end - seed.start)
        at = put_number(put_string(at, "\tcg:Z:"), seed.end - seed.start)
        at = put_number(put_string(at, "=\tnt:i:"), seed.n_tags)
        if self.counts:
            at = put_number(put_string(at, "\ttc:i:"), self.rows[number].count)
            at = put_number(put_string(at, "\toc:i:"), seed.high - seed.low)
        return keep_until(out, put_string(at, "\n"))
