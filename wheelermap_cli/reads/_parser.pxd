from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector


cdef class Parser:
    cdef Vector names, name_starts, bases, base_starts, qualities, costs
    cdef Vector tags, tag_starts, flags
    cdef int64_t name_start, read_start, tag_start, flag  # of the read that is not yet whole
    cdef int64_t cost, min_read_cost, max_read_length
    cdef bint keeps_qualities, keeps_tags, names_cost
    cdef readonly int64_t record

    cdef int parse(self, const uint8_t* place, const uint8_t* end) except -1 nogil
    cdef int end_read(self) except -1 nogil
    cdef whole_reads(self)
    cdef make_room(self, int64_t text_size)
    cdef start_run(self)


cdef inline int64_t read_length(Parser parser) noexcept nogil:
    return parser.bases.size - parser.read_start
