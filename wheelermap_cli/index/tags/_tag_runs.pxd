# Run q has ends 2q and 2q + 1: its first and last suffix. Entry e of L is the common prefix of
# ends e - 1 and e, so L[2q + 1] is the paper's W[q] and L[2q + 2] its B[q].

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t

from wheelermap_cli.core._bits cimport count_ones
from wheelermap_cli.index.arrays._packed cimport Packed, at
from wheelermap_cli.index.arrays._partition cimport Partition
from wheelermap_cli.index.graph._walks cimport Walks
from wheelermap_cli.index.text._samples cimport Samples


cpdef enum:
    GRADES = 16
    REPEAT_REACH = 255  # the furthest that a run's link to its tag's previous run goes


cdef struct Grades:
    # For one length: entries of L with a grade from `enough` on are at least that long, those
    # below `possible` are shorter, and any between the two may be either.
    int64_t possible
    int64_t enough


@cython.final
cdef class TagRuns:
    cdef tuple memory
    cdef const uint8_t* grades
    cdef int64_t[GRADES] grade_lengths
    cdef const uint64_t* repeat_flags
    cdef Packed repeats_before, repeat_distances, stored_tags
    cdef Samples samples
    cdef Walks walks
    cdef uint64_t[::1] cache
    cdef int slot_bits, key_bits
    cdef readonly Partition parts  # of the ranks less `untagged`
    cdef readonly bint stores_tags
    cdef readonly int64_t count
    cdef readonly int64_t untagged  # the suffixes that start at a separator, which sort first

    cdef void positions(self, int64_t* ends, int64_t count) noexcept nogil
    cdef void tags(self, int64_t* runs, int64_t count) noexcept nogil


cdef inline int64_t grade_at(TagRuns runs, int64_t entry) noexcept nogil:
    return runs.grades[entry >> 1] >> 4 * (entry & 1) & 15


cdef inline Grades grades_for(TagRuns runs, int64_t length) noexcept nogil:
    cdef int64_t half = GRADES // 2, grade = 0
    while half:
        grade += half if runs.grade_lengths[grade + half] <= length else 0
        half >>= 1
    return Grades(grade, grade + (runs.grade_lengths[grade] < length))


cdef inline int64_t repeat_distance(TagRuns runs, int64_t run) noexcept nogil:
    """How many runs back the run's tag last occurs, if within REPEAT_REACH; otherwise 0."""
    cdef uint64_t flags = runs.repeat_flags[run >> 6] << (63 - (run & 63))
    if not flags >> 63:
        return 0
    return at(runs.repeat_distances, at(runs.repeats_before, run >> 6) + count_ones(flags) - 1)


cdef inline bint repeats_since(TagRuns runs, int64_t run, int64_t start) noexcept nogil:
    """Whether the links show that one of the runs start:run has the run's tag."""
    return not runs.stores_tags and 0 < repeat_distance(runs, run) <= run - start
