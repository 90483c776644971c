# Union-find over paths: each points to an earlier path of its component, or to itself.

from libc.stdint cimport int64_t


cdef inline int64_t root_of(int64_t* parents, int64_t path) noexcept nogil:
    while parents[path] != path:
        parents[path] = parents[parents[path]]
        path = parents[path]
    return path


cdef inline void join(int64_t* parents, int64_t one, int64_t other) noexcept nogil:
    one, other = root_of(parents, one), root_of(parents, other)
    parents[max(one, other)] = min(one, other)
