cimport cython
from libc.stdint cimport int32_t, int64_t

from wheelermap_cli.core._vector cimport Vector, extend


cdef enum:
    BUCKET_BITS = 12


cdef struct Visit:
    int64_t handle
    int64_t start  # where the visitor lays the segment along its read
    int32_t visitor
    int32_t earlier  # the visit before it in its bucket, or -1


@cython.final
cdef class Visits:
    cdef Vector visits, room
    cdef const Visit** found  # by `visits_to`
    cdef int64_t most
    cdef int32_t[1 << BUCKET_BITS] latest

    cdef void clear(self) noexcept nogil


cdef inline int64_t bucket_of(int64_t handle) noexcept nogil:
    return (handle * 0x9E3779B97F4A7C15ULL) >> (64 - BUCKET_BITS)


cdef inline int note_visit(
    Visits table, int64_t handle, int64_t start, int64_t visitor
) except -1 nogil:
    cdef int32_t* latest = &table.latest[bucket_of(handle)]
    (<Visit*>extend(table.visits, 1))[0] = Visit(handle, start, visitor, latest[0])
    latest[0] = table.visits.size - 1
    return 0


cdef inline int64_t visits_to(Visits table, int64_t handle) noexcept nogil:
    """Fill `found`, the latest first, and return how many there are. Old ones may be missed."""
    cdef int64_t number = table.latest[bucket_of(handle)], count = 0, looked = 0
    cdef const Visit** found = table.found
    while number >= 0 and looked < table.most:
        found[count] = <Visit*>table.visits.data + number
        number, looked = found[count].earlier, looked + 1
        count += found[count].handle == handle
    return count
