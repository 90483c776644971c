"""Finds the hits on a reference that alignments to the graph imply.

Wherever a read matches a segment that the reference passes too, it matches the reference. Such
hits are then chained and aligned like any others.
"""

cimport cython
from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector, extend, push
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step, last_at_most
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, Alignment, Hit, kind_of, next_run,
)

import numpy as np

from wheelermap_cli.mapping import records as record_types
from wheelermap_cli.mapping import tuning

cdef int64_t MAX_PASSES = tuning.MAX_PASSES
cdef int64_t BLOCK = 1 << 20  # letters of the reference whose steps are fetched at a time


@cython.final
cdef class Projector:
    """The walks of `graph` at `sources` are the reference, and lie at `starts` in its text."""

    cdef Haplotypes reference
    cdef const int64_t[::1] segments  # the reference's steps, sorted; the first is a sentinel
    cdef const int64_t[::1] positions  # where the text spells each of them forwards

    def __init__(self, Haplotypes graph not None, sources, Haplotypes reference not None, starts):
        cdef Vector segments = Vector(np.int64), positions = Vector(np.int64)
        cdef Vector steps = Vector(record_types.STEP), scratch = Vector(np.int64)
        cdef int64_t source, shift, number
        cdef Range rest, block
        cdef Step step
        push(segments, -1)
        push(positions, 0)
        for source, shift in zip(sources, starts - sources, strict=True):
            rest = graph.walk_around(source)
            while rest.start < rest.end:
                block, steps.size = Range(rest.start, min(rest.start + BLOCK, rest.end)), 0
                graph.add_steps(block, block.start + shift, steps, scratch)
                rest.start = block.end
                for number in range(steps.size):
                    step = (<Step*>steps.data)[number]
                    push(segments, step.handle >> 1)
                    push(
                        positions,
                        reference.mirror(step.end - 1) if step.handle & 1 else step.start,
                    )
                    rest.start = max(rest.start, step.end - shift)
        order = np.argsort(segments.array(), kind="stable")
        self.reference, self.segments = reference, segments.array()[order]
        self.positions = positions.array()[order]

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
        cdef int64_t segment = step.handle >> 1, number, position, recent
        cdef int64_t last = last_at_most(&self.segments[0], self.segments.shape[0], segment)
        cdef Hit* hit
        for number in range(last, last - MAX_PASSES, -1):
            if self.segments[number] != segment:
                break
            position = self.positions[number]
            if step.handle & 1:
                position = self.reference.mirror(position + step.end - step.start - 1)
            position += offset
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
