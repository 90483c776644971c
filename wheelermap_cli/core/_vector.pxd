from libc.stdint cimport int64_t


cdef class Vector:
    cdef object storage
    cdef char* data
    cdef int64_t item_size, capacity
    cdef public int64_t size

    cdef int grow(self, int64_t needed) except -1 nogil


cdef inline void* reserve(Vector vector, int64_t count) except NULL nogil:
    """Make room for `count` more items and return where they would start."""
    if vector.size + count > vector.capacity:
        vector.grow(vector.size + count)
    return vector.data + vector.size * vector.item_size


cdef inline void* extend(Vector vector, int64_t count) except NULL nogil:
    """Append `count` uninitialised items and return the first. Older pointers go stale."""
    cdef void* first = reserve(vector, count)
    vector.size += count
    return first


cdef inline int push(Vector vector, int64_t value) except -1 nogil:
    """Append to a vector of int64."""
    (<int64_t*>extend(vector, 1))[0] = value
    return 0
