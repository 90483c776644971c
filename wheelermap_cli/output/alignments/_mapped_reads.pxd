# What both writers need to know of a batch's reads, and of which records are whose.

from libc.stdint cimport int64_t, uint8_t, uint16_t

from wheelermap_cli.mapping._records cimport Alignment


cdef struct Read:
    const uint8_t* name
    int64_t name_size  # 0 for a stand-in
    const uint8_t* letters
    const uint8_t* qualities  # or NULL
    int64_t length
    const uint8_t* tags
    const uint8_t* tags_end
    int64_t flag
    int64_t mate  # its number, or -1
    int64_t first_record
    int64_t first_secondary
    int64_t end_record


cdef class MappedReads:
    cdef const uint8_t[::1] names, letters, qualities, tags
    cdef const int64_t[::1] name_starts, read_starts, tag_starts, first_records
    cdef const uint16_t[::1] flags
    cdef const Alignment[::1] records
    cdef bint paired
    cdef uint8_t no_quality

    cdef Read read(self, int64_t number) noexcept nogil
