"""Writes a GAF record per alignment."""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._text cimport write_field, write_letter, write_number, write_string
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._haplotypes cimport Haplotypes
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, Alignment, Step, kind_of, next_run, quoted_letter,
)
from wheelermap_cli.output._lines cimport ReadColumns, write_read_name

import numpy as np

cdef int64_t TYPICAL_LINE = 200
cdef const char* CIGAR_LETTERS = "=XID"
cdef const char* CS_LETTERS = "acgtn"


def alignment_lines(Haplotypes haplotypes not None, batch, alignments, bint paired):
    cdef ReadColumns reads = ReadColumns(batch.names, batch.sequences.starts)
    cdef const uint8_t[::1] letters = batch.sequences.data
    cdef const Alignment[::1] records = alignments.records
    cdef const Step[::1] steps = alignments.steps
    cdef const int64_t[::1] edits = alignments.edits
    cdef Vector out = Vector(np.uint8, TYPICAL_LINE * len(records))
    cdef const Alignment* record
    cdef const int64_t* first_edit
    cdef const int64_t* end_edit
    cdef int64_t number, step, walk_start, read_start
    with nogil:
        for number in range(records.shape[0]):
            record = &records[number]
            read_start = reads.read_starts[record.read]
            write_read_name(out, reads, record.read)
            write_field(out, reads.read_starts[record.read + 1] - read_start)
            write_field(out, record.start)
            write_field(out, record.end)
            write_string(out, "\t+\t")
            for step in range(record.first_step, record.end_step):
                haplotypes.write_step(steps[step].handle, out)
            walk_start = steps[record.first_step].start
            write_field(out, steps[record.end_step - 1].end - walk_start)
            write_field(out, record.start - walk_start)
            write_field(out, record.start - walk_start + record.text_letters)
            write_field(out, record.matches)
            write_field(out, record.matches + record.edits)
            write_field(out, record.mapq)
            write_string(out, "\tNM:i:")
            write_number(out, record.edits)
            write_string(out, "\tAS:i:")
            write_number(out, record.score)
            first_edit = &edits[record.first_edit]
            end_edit = first_edit + (record.end_edit - record.first_edit)
            write_differences(out, first_edit, end_edit, &letters[read_start + record.start])
            write_cigar(out, first_edit, end_edit)
            if paired:
                write_string(out, "\tfp:Z:" if record.read & 1 else "\tfn:Z:")
                write_read_name(out, reads, record.read ^ 1)
            write_letter(out, c"\n")
    return out.array()


cdef int write_cigar(Vector out, const int64_t* edit, const int64_t* end) except -1 nogil:
    cdef int64_t kind
    write_string(out, "\tcg:Z:")
    while edit < end:
        kind = kind_of(edit[0])
        write_number(out, next_run(&edit, end))
        write_letter(out, CIGAR_LETTERS[kind])
    return 0


cdef int write_differences(
    Vector out, const int64_t* edit, const int64_t* end, const uint8_t* letters
) except -1 nogil:
    """The cs tag: `:20*ag:9+tt:5-c` is 20 matches, g for a, 9 matches, tt added, and so on."""
    cdef const int64_t* run
    cdef int64_t kind, length, number
    write_string(out, "\tcs:Z:")
    while edit < end:
        run, kind = edit, kind_of(edit[0])
        length = next_run(&edit, end)
        if kind == MATCH:
            write_letter(out, c":")
            write_number(out, length)
        elif kind == MISMATCH:
            for number in range(length):
                write_letter(out, c"*")
                write_letter(out, CS_LETTERS[quoted_letter(run[number])])
                write_letter(out, lower_case(letters[number]))
        elif kind == INSERTION:
            write_letter(out, c"+")
            for number in range(length):
                write_letter(out, lower_case(letters[number]))
        else:
            write_letter(out, c"-")
            for number in range(length):
                write_letter(out, CS_LETTERS[quoted_letter(run[number])])
        letters += 0 if kind == DELETION else length
    return 0


cdef inline char lower_case(uint8_t letter) noexcept nogil:
    return letter | 32 if c"a" <= letter | 32 <= c"z" else c"n"
