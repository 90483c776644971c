"""The CIGARs of alignments to a reference, on its forward strand.

A gap in a repeat is moved as far left as it can go, so that all reads put it in one place.
"""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._vector cimport Vector, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, Alignment, edit_of, kind_of, length_of,
)
from wheelermap_cli.mapping.align._aligner cimport reverse_from

import numpy as np

from wheelermap_cli.core import alphabet


cdef inline int64_t forward_start(Haplotypes haplotypes, const Alignment* record) noexcept nogil:
    if haplotypes.is_reverse(record.position):
        return haplotypes.mirror(record.end_position - 1)
    return record.position


def forward_cigars(Haplotypes haplotypes not None, sequences, alignments):
    """Runs of MATCH (equal or not), INSERTION and DELETION; and where each record's begin."""
    cdef const Alignment[::1] records = alignments.records
    cdef const int64_t[::1] edits = alignments.edits, read_starts = sequences.starts
    cdef const uint8_t[::1] letters = sequences.data, codes = alphabet.LETTER_CODES
    cdef Vector runs = Vector(np.int64, 2 * len(records)), scratch = Vector(np.uint8)
    cdef Vector starts = Vector(np.int64, len(records) + 1)
    cdef const Alignment* record
    cdef int64_t number, letter, first, size, position
    cdef uint8_t* query
    cdef uint8_t code
    cdef bint reverse
    with nogil:
        for number in range(records.shape[0]):
            record, first = &records[number], runs.size
            push(starts, first)
            add_runs(&edits[record.first_edit], record.end_edit - record.first_edit, runs)
            if runs.size == first + 1:
                continue
            position, size = forward_start(haplotypes, record), record.end - record.start
            reverse = haplotypes.is_reverse(record.position)
            if reverse:
                reverse_from(runs, first)
            query = <uint8_t*>reserve(scratch, size + record.text_letters)
            for letter in range(size):
                code = codes[letters[read_starts[record.read] + record.start + letter]]
                query[size - 1 - letter if reverse else letter] = code  # only equality matters
            haplotypes.letters(position, record.text_letters, query + size)
            shift_gaps_left(<int64_t*>runs.data + first, runs.size - first, query, query + size)
        push(starts, runs.size)
    return runs.array(), starts.array()


cdef int add_runs(const int64_t* edits, int64_t count, Vector runs) except -1 nogil:
    cdef int64_t number, kind, previous = -1
    for number in range(count):
        kind = MATCH if kind_of(edits[number]) == MISMATCH else kind_of(edits[number])
        if kind != previous:
            push(runs, edit_of(kind, 0, 0))
        (<int64_t*>runs.data)[runs.size - 1] += edit_of(0, length_of(edits[number]), 0)
        previous = kind
    return 0


cdef void shift_gaps_left(
    int64_t* runs, int64_t count, const uint8_t* query, const uint8_t* text
) noexcept nogil:
    cdef const uint8_t* gap
    cdef int64_t number, kind, length, shift
    for number in range(count - 1):
        kind, length, shift = kind_of(runs[number]), length_of(runs[number]), 0
        if number and kind_of(runs[number - 1]) == MATCH == kind_of(runs[number + 1]):
            gap = query if kind == INSERTION else text
            while shift + 1 < length_of(runs[number - 1]) and (
                gap[-1 - shift] == gap[length - 1 - shift] != OTHER
            ):
                shift += 1
            runs[number - 1] -= edit_of(0, shift, 0)
            runs[number + 1] += edit_of(0, shift, 0)
        query += (0 if kind == DELETION else length) - shift
        text += (0 if kind == INSERTION else length) - shift
