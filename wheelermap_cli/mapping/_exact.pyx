"""Spells out hits as alignments, for the stages that work on steps of the graph."""

from libc.stdint cimport int64_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, clipped
from wheelermap_cli.mapping._records cimport MATCH, Alignment, Hit, edit_of

import numpy as np

from wheelermap_cli.mapping import records as record_types


def exact_alignments(Haplotypes haplotypes not None, const Hit[::1] hits):
    """One for each hit that a seed gave, with the hit's `graph_mapq`."""
    cdef int64_t number, size, count = hits.shape[0]
    cdef Alignment[::1] records = np.zeros(count, record_types.ALIGNMENT)
    cdef int64_t[::1] edits = np.empty(count, np.int64)
    cdef Vector steps = Vector(record_types.STEP, 2 * count)
    cdef Alignment* own
    cdef const Hit* hit
    cdef Range text
    haplotypes = haplotypes.for_one_thread()
    with nogil:
        for number in range(count):
            hit, own = &hits[number], &records[number]
            text = clipped(
                hit.position, hit.position + hit.end - hit.start,
                haplotypes.walk_around(hit.position),
            )
            own.first_step = steps.size
            haplotypes.add_steps(text, hit.start, steps)
            own.end_step, own.first_edit, own.end_edit = steps.size, number, number + 1
            size = text.end - text.start if own.end_step > own.first_step else 0
            own.read, own.start, own.end = hit.read, hit.start, hit.start + size
            own.position, own.end_position, own.mapq = text.start, text.end, hit.graph_mapq
            own.text_letters = own.matches = own.score = size
            edits[number] = edit_of(MATCH, size, 0)
    found = records.base
    return record_types.Alignments(found.compress(found["matches"] > 0), steps.array(), edits.base)
