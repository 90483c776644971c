from libc.stdint cimport int64_t


cdef struct Region:
    int64_t start
    int64_t end


cdef struct Piece:
    int64_t start
    int64_t end
    int64_t region_end
