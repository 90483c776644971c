"""Writes a PAF record per occurrence of a seed, in the coordinates of the contig's forward strand.

    read1  190  57  135  -  chr6  9000  400  478  ...      bases 57 to 135 are 400 to 478, reversed

A row's tag gives the contig's name and length. Its position is twice the start, plus one for `-`.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._text cimport keep_until, put_bytes, put_field, put_string
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.output._lines cimport (
    RowLines, put_exact_match, room_for, start_alignment, write_tag,
)
from wheelermap_cli.query._records cimport Seed

cdef const char* STRANDS = "\t+\t-\t"


@cython.final
cdef class PafLines(RowLines):
    cdef int write(self, int64_t number, Vector out) except -1 nogil:
        cdef const Seed* seed = &self.seeds[self.rows[number].seed]
        cdef int64_t place = self.rows[number].position, start = place >> 1
        cdef char* at = start_alignment(out, self.reads, seed)
        keep_until(out, put_bytes(at, STRANDS + 2 * (place & 1), 3))
        write_tag(self, number, out)
        at = put_field(put_field(room_for(out, 6), start), start + seed.end - seed.start)
        return keep_until(out, put_string(put_exact_match(at, seed, self.mapq), "\n"))
