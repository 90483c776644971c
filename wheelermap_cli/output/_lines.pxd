from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.query._records cimport Row, Seed
from wheelermap_cli.core._text cimport write_bytes, write_field
from wheelermap_cli.core._vector cimport Vector


cdef class ReadColumns:
    cdef const uint8_t[::1] names
    cdef const int64_t[::1] name_starts, read_starts


cdef class TagColumns:
    cdef int write(
        self, const Seed* seed, const Row* row, Vector scratch, Vector out
    ) except -1 nogil


cdef inline int write_read_name(Vector out, ReadColumns reads, int64_t read) except -1 nogil:
    cdef int64_t start = reads.name_starts[read], size = reads.name_starts[read + 1] - start
    return write_bytes(out, &reads.names[start], size) if size else 0


cdef inline int write_span(Vector out, ReadColumns reads, const Seed* seed) except -1 nogil:
    write_field(out, seed.start - reads.read_starts[seed.read])
    return write_field(out, seed.end - reads.read_starts[seed.read])
