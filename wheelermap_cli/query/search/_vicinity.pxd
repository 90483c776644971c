cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.index.text._neighbours cimport Neighbours, Suffix
from wheelermap_cli.index.text._slp cimport Slp
from wheelermap_cli.query.search._trail cimport Trail


@cython.final
cdef class Vicinity:
    cdef Trail trail
    cdef Slp slp
    cdef Neighbours above, below

    cdef bint interval(
        self, int64_t start, int64_t end, int64_t most, int64_t* ranks
    ) except -1 nogil
    cdef int64_t next_end(
        self, Neighbours way, Suffix* suffix, int64_t start, int64_t limit
    ) except -1 nogil
