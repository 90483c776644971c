# The records of a query's result; `records.py` has their NumPy types.

from libc.stdint cimport int64_t


cdef enum:
    UNRANKED = -1  # the rank of a seed with one tag and no locus, whose interval is 0 to its count


cdef struct Seed:
    int64_t read  # its number in the batch
    int64_t start  # among the letters of the whole batch
    int64_t end
    int64_t n_tags
    int64_t position  # of one occurrence, in the text
    int64_t rank  # of that occurrence
    int64_t low  # its interval of the tag array; `high` is 0 until the seed has been counted
    int64_t high
    int64_t first  # its locus: see index/tags/_hierarchy.pxd
    int64_t last
    int64_t node
    int64_t covers_run_boundary  # if not, all its occurrences lie in one tag run


cdef struct Row:
    int64_t seed
    int64_t tag
    int64_t count  # holds only if counts were needed
    int64_t position  # of one occurrence with the tag, if positions were asked for
