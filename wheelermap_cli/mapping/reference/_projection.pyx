"""Finds the hits on a reference that alignments to the graph imply.

Wherever a read matches a segment that the reference passes too, it matches the reference. Such
hits are then chained and aligned like any others.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport Range, Step
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, Alignment, Hit, kind_of, next_run,
)
from wheelermap_cli.query.reference._passes cimport Passes, passes_through, start_of_pass

import numpy as np

from wheelermap_cli.mapping import records as record_types
from wheelermap_cli.mapping import tuning

cdef int64_t LONGEST_SHORT_READ = tuning.LONGEST_SHORT_READ
cdef int64_t SHORTEST_LONG_READ_HIT = tuning.SHORTEST_LONG_READ_HIT
cdef int64_t MAX_PASSES = tuning.MAX_PASSES


def implied_hits(Passes passes not None, sequences, alignments):
    """Sorted by read and start."""
    cdef const Alignment[::1] records = alignments.records
    cdef const Step[::1] steps = alignments.steps
    cdef const int64_t[::1] edits = alignments.edits
    cdef Vector hits = Vector(record_types.HIT, 4 * len(records))
    cdef const int64_t[::1] starts = sequences.starts
    cdef int64_t number, first, shortest
    cdef const Alignment* record
    with nogil:
        for number in range(records.shape[0]):
            record, first, shortest = &records[number], hits.size, 1
            if starts[record.read + 1] - starts[record.read] > LONGEST_SHORT_READ:
                shortest = SHORTEST_LONG_READ_HIT
            project(passes, record, &steps[0], &edits[0], shortest, hits)
            drop_shorter(hits, first, shortest)
    found = hits.array()
    return found.take(np.lexsort((found["start"], found["read"])))


cdef void drop_shorter(Vector hits, int64_t first, int64_t shortest) noexcept nogil:
    cdef Hit* items = <Hit*>hits.data
    cdef int64_t number, kept = first
    for number in range(first, hits.size):
        items[kept] = items[number]
        kept += items[number].end - items[number].start >= shortest
    hits.size = kept


cdef int64_t project(
    Passes passes, const Alignment* record, const Step* steps, const int64_t* edits,
    int64_t shortest, Vector hits,
) except -1 nogil:
    """Append the hits of the runs of at least `shortest` matches. Returns how many have one."""
    cdef const int64_t* edit = edits + record.first_edit
    cdef const Step* step = steps + record.first_step
    cdef const Step* last = steps + record.end_step - 1
    cdef int64_t start = record.start, along = record.start  # in the read, and along the steps
    cdef int64_t kind, length, size, shared = 0
    cdef bint is_taken
    while edit < edits + record.end_edit:
        kind = kind_of(edit[0])
        length = next_run(&edit, edits + record.end_edit)
        is_taken = kind == MATCH and length >= shortest
        while is_taken and length:
            while step < last and step.end <= along:
                step += 1
            size = length if step == last else min(length, step.end - along)
            if add_hits(passes, record, step, along - step.start, Range(start, start + size), hits):
                shared += size
            start, along, length = start + size, along + size, length - size
        start += 0 if kind == DELETION else length
        along += 0 if kind == INSERTION else length
    return shared


cdef int add_hits(
    Passes passes, const Alignment* record, const Step* step, int64_t offset, Range match,
    Vector hits,
) except -1 nogil:
    """For a match from `offset` of a step on. Returns whether the reference has that segment.

    A match from the step's start may carry on a recent hit, and then lengthens that.
    """
    cdef Range numbers = passes_through(passes, step.handle)
    cdef int64_t number, position
    cdef int64_t look = 0 if offset else 1 if numbers.end - numbers.start == 1 else 2 * MAX_PASSES
    cdef Hit* hit
    for number in range(numbers.start, min(numbers.end, numbers.start + MAX_PASSES)):
        position = start_of_pass(passes, number, step) + offset
        hit = continued(hits, look, record.read, match.start, position)
        if hit:
            hit.end = match.end
        else:
            (<Hit*>extend(hits, 1))[0] = Hit(
                record.read, match.start, match.end, position, record.mapq, 0, 1
            )
    return numbers.start < numbers.end


cdef inline Hit* continued(
    Vector hits, int64_t look, int64_t read, int64_t start, int64_t position
) noexcept nogil:
    """Of the last `look` hits, the one that ends just before this letter and position; or NULL."""
    cdef Hit* hit = <Hit*>hits.data + hits.size
    for _ in range(min(look, hits.size)):
        hit -= 1
        if hit.end == start and hit.read == read and hit.position + start - hit.start == position:
            return hit
    return NULL
