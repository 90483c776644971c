cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.index.arrays._layers cimport MAX_LAYERS, Layers


@cython.final
cdef class Fingerprints:
    cdef Layers grammar
    cdef const uint8_t[::1] leaves
    cdef uint64_t base, base_to_four
    cdef uint64_t[256] of_byte
    cdef readonly list of_children
    cdef readonly object top_prefixes
    cdef list memory
    # By layer and row: the fingerprint of the child, and of its rule up to the child's end.
    cdef uint64_t* own[MAX_LAYERS]
    cdef uint64_t* running[MAX_LAYERS]
    cdef uint64_t[::1] before_top

    cdef uint64_t of_symbol(self, int64_t height, int64_t symbol, int64_t size) noexcept nogil
    cdef uint64_t extended(self, uint64_t fingerprint, int64_t letter, int64_t count) noexcept nogil
    cdef uint64_t before(self, int64_t position) noexcept nogil
