from libc.stdint cimport int64_t, uint8_t, uint32_t

from wheelermap_cli.core._vector cimport Vector


cdef enum:  # a CIGAR's operation is its length, shifted left by 4, and one of these
    ALIGNED = 0
    INSERTED = 1
    DELETED = 2
    SKIPPED = 3
    SOFT_CLIP = 4
    HARD_CLIP = 5
    LONGEST_OPERATION = (1 << 28) - 1


cdef struct Place:
    int64_t contig  # or -1
    int64_t start  # from 0, or -1


cdef struct SamRecord:
    const uint8_t* name
    int64_t name_size
    int64_t flag
    Place place
    int64_t span  # on the contig
    int64_t mapq
    const uint32_t* cigar
    int64_t operations
    Place mate_place
    int64_t template_length
    const uint8_t* letters  # as they were read: the flag says whether to turn them round
    const uint8_t* qualities  # or NULL
    int64_t length
    const uint8_t* tags
    int64_t tags_size


cdef class Encoder:
    cdef const uint8_t[::1] contig_names
    cdef const int64_t[::1] contig_name_starts

    cdef int write(self, const SamRecord* record, Vector out) except -1 nogil
    cdef int write_contig(self, int64_t contig, Vector out) except -1 nogil


cdef int write_cigar_text(Vector out, const uint32_t* cigar, int64_t operations) except -1 nogil
