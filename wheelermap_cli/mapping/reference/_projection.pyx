"""Finds the hits on a reference that alignments to the graph imply.

Wherever a read matches a segment that the reference passes too, it matches the reference. Such
hits are then chained and aligned like any others.
"""

cimport cython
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

cdef int64_t MAX_PASSES = tuning.MAX_PASSES


@cython.final
cdef class Projector:
    cdef Passes passes

    def __init__(self, Passes passes not None):
        self.passes = passes

    def hits(self, alignments):
        """Sorted by read and start."""
        cdef const Alignment[::1] records = alignments.records
        cdef const Step[::1] steps = alignments.steps
        cdef const int64_t[::1] edits = alignments.edits
        cdef Vector hits = Vector(record_types.HIT, 4 * len(records))
        cdef int64_t number
        with nogil:
            for number in range(records.shape[0]):
                self.project(&records[number], &steps[0], &edits[0], hits)
        found = hits.array()
        return found.take(np.lexsort((found["start"], found["read"])))

    cdef int project(
        self, const Alignment* record, const Step* steps, const int64_t* edits, Vector hits
    ) except -1 nogil:
        cdef const int64_t* edit = edits + record.first_edit
        cdef const Step* step = steps + record.first_step
        cdef const Step* last = steps + record.end_step - 1
        cdef int64_t start = record.start, along = record.start  # in the read, and along the steps
        cdef int64_t kind, length, size
        while edit < edits + record.end_edit:
            kind = kind_of(edit[0])
            length = next_run(&edit, edits + record.end_edit)
            while kind == MATCH and length:
                while step < last and step.end <= along:
                    step += 1
                size = length if step == last else min(length, step.end - along)
                self.add_hits(record, step, along - step.start, Range(start, start + size), hits)
                start, along, length = start + size, along + size, length - size
            start += 0 if kind == DELETION else length
            along += 0 if kind == INSERTION else length
        return 0

    cdef int add_hits(
        self, const Alignment* record, const Step* step, int64_t offset, Range match, Vector hits
    ) except -1 nogil:
        """For a match from `offset` of a step on. One that carries on a recent hit lengthens it."""
        cdef Range passes = passes_through(self.passes, step.handle)
        cdef int64_t number, position, recent
        cdef Hit* hit
        for number in range(passes.start, min(passes.end, passes.start + MAX_PASSES)):
            position = start_of_pass(self.passes, number, step) + offset
            for recent in range(max(hits.size - 2 * MAX_PASSES, 0), hits.size):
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
        return 0
