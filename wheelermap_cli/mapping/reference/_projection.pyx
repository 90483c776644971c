"""Finds the hits on a reference that alignments to the graph imply.

Wherever a read matches a segment that the reference passes too, it matches the reference. Such
hits are then chained and aligned like any others.
"""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.graph._haplotypes cimport Range, Step
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, Alignment, Hit, kind_of, next_run,
)
from wheelermap_cli.query.reference._passes cimport Passes, passes_through, start_of_pass

import numpy as np

from wheelermap_cli.mapping import records as record_types
from wheelermap_cli.mapping.reference import tuning

cdef int64_t MAX_PASSES = tuning.MAX_PASSES


def implied_hits(Passes passes not None, alignments):
    """Sorted by read and start. Also gives, for each record, how many of its matches have a hit."""
    cdef const Alignment[::1] records = alignments.records
    cdef const Step[::1] steps = alignments.steps
    cdef const int64_t[::1] edits = alignments.edits
    cdef Vector hits = Vector(record_types.HIT, 4 * len(records)), shared = Vector(np.int64)
    cdef int64_t number
    with nogil:
        for number in range(records.shape[0]):
            push(shared, project(passes, &records[number], &steps[0], &edits[0], hits))
    found = hits.array()
    return found.take(np.lexsort((found["start"], found["read"]))), shared.array()


cdef int64_t project(
    Passes passes, const Alignment* record, const Step* steps, const int64_t* edits, Vector hits
) except -1 nogil:
    """Append a record's hits, by their starts. Returns how many of its matches have one."""
    cdef const int64_t* edit = edits + record.first_edit
    cdef const Step* step = steps + record.first_step
    cdef const Step* last = steps + record.end_step - 1
    cdef int64_t start = record.start, along = record.start  # in the read, and along the steps
    cdef int64_t kind, length, size, shared = 0
    while edit < edits + record.end_edit:
        kind = kind_of(edit[0])
        length = next_run(&edit, edits + record.end_edit)
        while kind == MATCH and length:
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

    A hit that carries on a recent one lengthens it.
    """
    cdef Range numbers = passes_through(passes, step.handle)
    cdef int64_t number, position, recent
    cdef int64_t look = 1 if numbers.end - numbers.start == 1 else 2 * MAX_PASSES
    cdef Hit* hit
    for number in range(numbers.start, min(numbers.end, numbers.start + MAX_PASSES)):
        position = start_of_pass(passes, number, step) + offset
        for recent in range(hits.size - 1, max(hits.size - look, 0) - 1, -1):
            hit = <Hit*>hits.data + recent
            if (
                hit.end == match.start and hit.read == record.read
                and hit.position + hit.end - hit.start == position
            ):
                hit.end = match.end
                break
        else:
            (<Hit*>extend(hits, 1))[0] = Hit(
                record.read, match.start, match.end, position, record.mapq, 0, 1
            )
    return numbers.start < numbers.end
