"""Writes a GAF record per alignment."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._text cimport (
    write_bytes, write_field, write_letter, write_number, write_string,
)
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Step
from wheelermap_cli.index.graph._tag_names cimport TagNames
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, Alignment, kind_of, next_run, quoted_letter,
)
from wheelermap_cli.output.alignments._mapped_reads cimport MappedReads, Read
from wheelermap_cli.output.alignments._tag_text cimport write_tag_text
from wheelermap_cli.reads._tags cimport Tag, is_named, tag_size

import numpy as np

cdef int64_t TYPICAL_LINE = 200
cdef int64_t MAX_DIGITS = 18  # of a node's id
cdef const char* CIGAR_LETTERS = "=XID"
cdef const char* BASES = "ACGTN"
cdef uint8_t LOWER_CASE = 32


def alignment_lines(
    Haplotypes haplotypes not None, batch, alignments, bint paired, bint unmapped=False,
    bint for_vg=False,
):
    """With `unmapped`, a read without alignments has a record too."""
    cdef MappedReads reads = MappedReads(batch, alignments, paired)
    cdef Writer writer = Writer(haplotypes, reads, alignments, for_vg)
    cdef int64_t number, own, count = len(batch)
    cdef Read read
    with nogil:
        for number in range(count):
            read = reads.read(number)
            if unmapped and read.name_size and read.first_record == read.end_record:
                writer.write_record(&read, NULL)
            for own in range(read.first_record, read.end_record):
                writer.write_record(&read, &reads.records[own])
    return writer.out.array()


@cython.final
@cython.internal
cdef class Writer:
    cdef Haplotypes haplotypes
    cdef MappedReads reads
    cdef const Step[::1] steps
    cdef const int64_t[::1] edits
    cdef bint for_vg
    cdef uint8_t case  # of the letters in cs: vg compares them with the graph's
    cdef Vector out

    def __init__(self, haplotypes, reads, alignments, for_vg):
        self.haplotypes, self.reads = haplotypes, reads
        self.steps, self.edits = alignments.steps, alignments.edits
        self.for_vg, self.case = for_vg, 0 if for_vg else LOWER_CASE
        self.out = Vector(np.uint8, TYPICAL_LINE * len(alignments.records))

    cdef int write_record(self, const Read* read, const Alignment* record) except -1 nogil:
        cdef Read mate
        write_bytes(self.out, read.name, read.name_size)
        write_field(self.out, read.length)
        if record:
            self.write_alignment(read, record)
        elif not self.for_vg:
            write_string(self.out, "\t0\t0\t*\t*\t0\t0\t0\t0\t0\t0")
        else:
            write_string(self.out, "\t*\t*\t*\t*\t*\t*\t*\t*\t*\t0")
            write_string(self.out, "\tcs:Z:" if read.length else "")
            self.write_insertion(read.letters, read.length)
        if self.for_vg and read.qualities:
            write_string(self.out, "\tbq:Z:")
            write_bytes(self.out, read.qualities, read.length)
        if read.mate >= 0:
            mate = self.reads.read(read.mate)
            write_string(self.out, "\tfn:Z:" if read.mate & 1 else "\tfp:Z:")
            write_bytes(self.out, mate.name, mate.name_size)
        self.write_carried_tags(read, record and record.is_secondary)
        return write_letter(self.out, c"\n")

    cdef int write_alignment(self, const Read* read, const Alignment* record) except -1 nogil:
        """vg takes every record for a whole read, so there the clipped ends are insertions."""
        cdef int64_t before = record.start * self.for_vg
        cdef int64_t after = (read.length - record.end) * self.for_vg
        cdef int64_t step, walk_start = self.steps[record.first_step].start
        cdef const int64_t* first_edit = &self.edits[record.first_edit]
        cdef const int64_t* end_edit = first_edit + (record.end_edit - record.first_edit)
        write_field(self.out, record.start - before)
        write_field(self.out, record.end + after)
        write_string(self.out, "\t+\t")
        for step in range(record.first_step, record.end_step):
            self.haplotypes.write_step(self.steps[step].handle, self.out)
        write_field(self.out, self.steps[record.end_step - 1].end - walk_start)
        write_field(self.out, record.start - walk_start)
        write_field(self.out, record.start - walk_start + record.text_letters)
        write_field(self.out, record.matches)
        write_field(self.out, record.matches + record.edits + before + after)
        write_field(self.out, record.mapq)
        write_string(self.out, "\tNM:i:")
        write_number(self.out, record.edits + before + after)
        write_string(self.out, "\tAS:i:")
        write_number(self.out, record.score)
        write_string(self.out, "\tcs:Z:")
        self.write_insertion(read.letters, before)
        self.write_differences(first_edit, end_edit, read.letters + record.start)
        self.write_insertion(read.letters + record.end, after)
        if not self.for_vg:
            write_cigar(self.out, first_edit, end_edit)
        return write_string(self.out, "\ttp:A:S") if record.is_secondary else 0

    cdef int write_differences(
        self, const int64_t* edit, const int64_t* end, const uint8_t* letters
    ) except -1 nogil:
        """The cs tag: `:20*ag:9+tt:5-c` is 20 matches, g for a, 9 matches, tt added, and so on."""
        cdef const int64_t* run
        cdef int64_t kind, length, number
        while edit < end:
            run, kind = edit, kind_of(edit[0])
            length = next_run(&edit, end)
            if kind == MATCH:
                write_letter(self.out, c":")
                write_number(self.out, length)
            elif kind == MISMATCH:
                for number in range(length):
                    write_letter(self.out, c"*")
                    write_letter(self.out, BASES[quoted_letter(run[number])] | self.case)
                    write_letter(self.out, upper_case(letters[number]) | self.case)
            elif kind == INSERTION:
                self.write_insertion(letters, length)
            else:
                write_letter(self.out, c"-")
                for number in range(length):
                    write_letter(self.out, BASES[quoted_letter(run[number])] | self.case)
            letters += 0 if kind == DELETION else length
        return 0

    cdef inline int write_insertion(self, const uint8_t* letters, int64_t length) except -1 nogil:
        cdef int64_t number
        cdef char* text
        if length:
            write_letter(self.out, c"+")
            text = <char*>extend(self.out, length)
            for number in range(length):
                text[number] = upper_case(letters[number]) | self.case
        return 0

    cdef inline int write_carried_tags(self, const Read* read, bint is_secondary) except -1 nogil:
        """But for those whose names mean something else here, as some instruments' do."""
        cdef Tag tag = read.tags
        cdef int64_t size
        while tag < read.tags_end:
            size = tag_size(tag, read.tags_end)
            if not (
                (self.for_vg or read.mate >= 0) and (is_named(tag, "fn") or is_named(tag, "fp"))
                or self.for_vg and (is_named(tag, "bq") or is_named(tag, "pd"))
                or is_secondary and is_named(tag, "tp")
            ):
                write_tag_text(self.out, tag, size)
            tag += size
        return 0


cdef int write_cigar(Vector out, const int64_t* edit, const int64_t* end) except -1 nogil:
    cdef int64_t kind
    write_string(out, "\tcg:Z:")
    while edit < end:
        kind = kind_of(edit[0])
        write_number(out, next_run(&edit, end))
        write_letter(out, CIGAR_LETTERS[kind])
    return 0


cdef inline char upper_case(uint8_t letter) noexcept nogil:
    return letter & ~LOWER_CASE if c"a" <= letter | LOWER_CASE <= c"z" else c"N"


def name_that_is_no_id(TagNames names not None):
    """A segment's name that is not a number from 1 up, as vg spells one; or None."""
    cdef Vector name = Vector(np.uint8)
    cdef int64_t segment, digit, count = len(names.starts) - 1
    cdef bint is_id = True
    with nogil:
        for segment in range(count):
            name.size = 0
            names.write_name(segment, name)
            is_id = 0 < name.size <= MAX_DIGITS and name.data[0] != c"0"
            for digit in range(name.size):
                is_id &= c"0" <= name.data[digit] <= c"9"
            if not is_id:
                break
    return None if is_id else name.array().tobytes()
