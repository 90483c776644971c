"""A hash table from a handle to those who pass it. It finds where two haplotypes meet."""

cimport cython
from libc.stdint cimport int64_t
from libc.string cimport memset

from wheelermap_cli.core._vector cimport Vector

from wheelermap_cli.mapping import tuning


@cython.final
cdef class Visits:
    def __init__(self):
        self.visits = Vector(f"V{sizeof(Visit)}")
        self.most = tuning.MAX_VISITS
        self.room = Vector(f"V{sizeof(Visit*)}", self.most)
        self.found = <const Visit**>self.room.data
        memset(self.latest, -1, sizeof(self.latest))

    cdef void clear(self) noexcept nogil:
        cdef int64_t number
        for number in range(self.visits.size):
            self.latest[bucket_of((<Visit*>self.visits.data)[number].handle)] = -1
        self.visits.size = 0
