from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._bits cimport prefetch
from wheelermap_cli.core._text cimport NUMBER_ROOM, keep_until, put_bytes, put_field
from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.index.arrays._packed cimport at as item_at, prefetch_at
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.query._records cimport Row, Seed


cdef enum:
    GROUP = 32  # rows that are prepared together, so that their cache misses overlap


cdef class ReadColumns:
    cdef const uint8_t[::1] names
    cdef const int64_t[::1] name_starts, read_starts


cdef class TagColumns:
    cdef void prepare(self, const Seed* seeds, const Row* rows, int64_t count) noexcept nogil
    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil


cdef class Lines:
    cdef ReadColumns reads
    cdef int64_t done, count

    cdef int write(self, int64_t number, Vector out) except -1 nogil


cdef class RowLines(Lines):
    cdef const Seed[::1] seeds
    cdef const Row[::1] rows
    cdef TagColumns tags
    cdef Vector scratch
    cdef int64_t mapq
    cdef bint counts


cdef inline char* room_for(Vector out, int64_t fields) except NULL nogil:
    return <char*>reserve(out, fields * NUMBER_ROOM)


cdef inline char* start_line(
    Vector out, ReadColumns reads, int64_t read, int64_t fields
) except NULL nogil:
    """Put the read's name, with room for so many fields after it."""
    cdef int64_t start = reads.name_starts[read], size = reads.name_starts[read + 1] - start
    cdef char* at = <char*>reserve(out, size + fields * NUMBER_ROOM)
    return put_bytes(at, &reads.names[start], size) if size else at


cdef inline int write_read_name(Vector out, ReadColumns reads, int64_t read) except -1 nogil:
    return keep_until(out, start_line(out, reads, read, 0))


cdef inline char* put_span(char* at, ReadColumns reads, const Seed* seed) noexcept nogil:
    cdef int64_t read_start = reads.read_starts[seed.read]
    return put_field(put_field(at, seed.start - read_start), seed.end - read_start)


cdef inline char* start_alignment(
    Vector out, ReadColumns reads, const Seed* seed
) except NULL nogil:
    """Put the four columns that open a GAF or PAF record, with room for a fifth."""
    cdef char* at = start_line(out, reads, seed.read, 4)
    at = put_field(at, reads.read_starts[seed.read + 1] - reads.read_starts[seed.read])
    return put_span(at, reads, seed)


cdef inline char* put_exact_match(char* at, const Seed* seed, int64_t mapq) noexcept nogil:
    """Columns 10 to 12 of both: matching bases, all bases, and the mapping quality."""
    cdef int64_t length = seed.end - seed.start
    return put_field(put_field(put_field(at, length), length), mapq)


cdef inline int write_tag(RowLines lines, int64_t number, Vector out) except -1 nogil:
    cdef const Row* row = &lines.rows[number]
    if number % GROUP == 0:
        lines.tags.prepare(&lines.seeds[0], row, min(GROUP, lines.count - number))
    return lines.tags.write(&lines.seeds[row.seed], row, lines.scratch, out)


cdef inline void prefetch_names(TagNames tags, const int64_t* names, int64_t count) noexcept nogil:
    cdef int64_t number, start
    for number in range(count):
        prefetch_at(tags.starts, names[number])
    for number in range(count):
        start = item_at(tags.starts, names[number])
        if start < tags.data.shape[0]:
            prefetch(&tags.data[start])
