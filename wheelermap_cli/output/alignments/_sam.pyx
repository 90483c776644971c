"""Writes a SAM record for each alignment to the reference, and one for each read that has none."""

cimport cython
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._text cimport (
    write_bytes, write_field, write_letter, write_number, write_string,
)
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.mapping._records cimport Alignment, kind_of, length_of

import numpy as np

from wheelermap_cli.core import alphabet
from wheelermap_cli.reads import batch as read_batch


cdef enum:  # the flags
    PAIRED = 0x1
    PROPER_PAIR = 0x2
    UNMAPPED = 0x4
    MATE_UNMAPPED = 0x8
    REVERSE = 0x10
    MATE_REVERSE = 0x20
    FIRST_MATE = 0x40
    SECOND_MATE = 0x80
    SUPPLEMENTARY = 0x800

cdef int64_t NONE = -1  # in place of a record
cdef int64_t MATE_SUFFIX = 2  # letters: /1 or /2
cdef int64_t MAX_LISTED_PIECES = 50  # in an SA tag; all of them would take quadratic space
cdef const char* CIGAR_LETTERS = "MMID"


def sam_lines(batch, projected, contig_names, bint paired, bytes last_tags):
    cdef Writer writer = Writer(batch, projected, contig_names, paired)
    cdef const char* tags = last_tags
    cdef int64_t read, record, reads = len(batch)
    with nogil:
        for read in range(reads):
            if writer.primary(read) == NONE:
                writer.write_record(read, NONE, tags)
            for record in range(writer.first_records[read], writer.first_records[read + 1]):
                writer.write_record(read, record, tags)
    return writer.out.array()


@cython.final
@cython.internal
cdef class Writer:
    cdef const uint8_t[::1] names, letters, qualities, contig_names, codes
    cdef const int64_t[::1] name_starts, read_starts, contig_name_starts, first_records
    cdef const int64_t[::1] contigs, starts, is_reverse, runs, run_starts
    cdef const Alignment[::1] records
    cdef bint paired
    cdef uint8_t no_quality
    cdef Vector out

    def __init__(self, batch, projected, contig_names, bint paired):
        self.names, self.name_starts = batch.names.data, batch.names.starts
        self.letters, self.read_starts = batch.sequences.data, batch.sequences.starts
        self.qualities = np.empty(0, np.uint8) if batch.qualities is None else batch.qualities
        self.contig_names, self.contig_name_starts = contig_names.data, contig_names.starts
        alignments, self.contigs, self.starts, self.is_reverse = projected[:4]
        self.runs, self.run_starts = projected.runs, projected.run_starts
        self.records = alignments.records
        self.first_records = np.searchsorted(alignments.records["read"], np.arange(len(batch) + 1))
        self.paired = paired
        self.codes, self.no_quality = alphabet.LETTER_CODES, read_batch.NO_QUALITY
        self.out = Vector(np.uint8, 2 * len(self.letters) + len(self.names) + 100 * len(batch))

    cdef inline int64_t primary(self, int64_t read) noexcept nogil:
        cdef int64_t first = self.first_records[read]
        return first if first < self.first_records[read + 1] else NONE

    cdef int write_record(self, int64_t read, int64_t own, const char* tags) except -1 nogil:
        """An unmapped mate takes the place of the other, so that sorting keeps them together."""
        cdef int64_t primary = self.primary(read)
        cdef int64_t mate = self.primary(read ^ 1) if self.paired else NONE
        cdef int64_t place = mate if own == NONE else own
        cdef int64_t mate_place = primary if self.paired and mate == NONE else mate
        self.write_name(read)
        write_field(self.out, self.flags(read, own, mate))
        self.write_place(place, NONE)
        if own == NONE:
            write_string(self.out, "\t0\t*")
        else:
            write_field(self.out, self.records[own].mapq)
            write_letter(self.out, c"\t")
            self.write_cigar(own, c"S" if own == primary else c"H")
        self.write_place(mate_place, place)
        write_field(self.out, self.template_length(own, mate) if own == primary else 0)
        self.write_letters(read, own, own != primary)
        if own != NONE:
            write_string(self.out, "\tNM:i:")
            write_number(self.out, self.records[own].edits)
            write_string(self.out, "\tAS:i:")
            write_number(self.out, self.records[own].score)
            self.write_other_pieces(read, own)
        if mate != NONE:
            write_string(self.out, "\tMC:Z:")
            self.write_cigar(mate, c"S")
            write_string(self.out, "\tMQ:i:")
            write_number(self.out, self.records[mate].mapq)
        write_string(self.out, tags)
        return write_letter(self.out, c"\n")

    cdef int64_t flags(self, int64_t read, int64_t own, int64_t mate) noexcept nogil:
        cdef int64_t flags = UNMAPPED
        if own != NONE:
            flags = REVERSE * self.is_reverse[own] | SUPPLEMENTARY * (own != self.primary(read))
        if not self.paired:
            return flags
        flags |= PAIRED | (SECOND_MATE if read & 1 else FIRST_MATE)
        if mate == NONE:
            return flags | MATE_UNMAPPED
        flags |= MATE_REVERSE * self.is_reverse[mate]
        return flags | PROPER_PAIR * (self.records[mate].fragment > 0)

    cdef int64_t template_length(self, int64_t own, int64_t mate) noexcept nogil:
        """From the read's first sequenced letter to the mate's, as bwa and samtools count it."""
        if own == NONE or mate == NONE or self.contigs[own] != self.contigs[mate]:
            return 0
        return (
            self.starts[mate] + self.is_reverse[mate] * self.records[mate].text_letters
            - self.starts[own] - self.is_reverse[own] * self.records[own].text_letters
        )

    cdef int write_name(self, int64_t read) except -1 nogil:
        cdef int64_t start = self.name_starts[read]
        cdef int64_t size = self.name_starts[read + 1] - start - MATE_SUFFIX * self.paired
        if size <= 0:
            return write_letter(self.out, c"*")
        return write_bytes(self.out, &self.names[start], size)

    cdef int write_contig(self, int64_t record) except -1 nogil:
        cdef const int64_t* bounds = &self.contig_name_starts[self.contigs[record]]
        return write_bytes(self.out, &self.contig_names[bounds[0]], bounds[1] - bounds[0])

    cdef int write_place(self, int64_t record, int64_t named_before) except -1 nogil:
        if record == NONE:
            return write_string(self.out, "\t*\t0")
        write_letter(self.out, c"\t")
        if named_before != NONE and self.contigs[named_before] == self.contigs[record]:
            write_letter(self.out, c"=")
        else:
            self.write_contig(record)
        return write_field(self.out, self.starts[record] + 1)

    cdef int write_cigar(self, int64_t number, char clip) except -1 nogil:
        cdef const Alignment* record = &self.records[number]
        cdef int64_t length = self.read_starts[record.read + 1] - self.read_starts[record.read]
        cdef int64_t before = record.start, after = length - record.end, run
        if self.is_reverse[number]:
            before, after = after, before
        write_run(self.out, before, clip)
        for run in range(self.run_starts[number], self.run_starts[number + 1]):
            write_run(self.out, length_of(self.runs[run]), CIGAR_LETTERS[kind_of(self.runs[run])])
        return write_run(self.out, after, clip)

    cdef int write_letters(self, int64_t read, int64_t own, bint is_clipped) except -1 nogil:
        """SEQ and QUAL, on the reference's forward strand."""
        cdef int64_t start = self.read_starts[read], size = self.read_starts[read + 1] - start
        cdef int64_t number, direction = 1
        cdef const char* spelling = "ACGTN"
        cdef const uint8_t* codes = &self.codes[0]
        cdef const uint8_t* source
        cdef char* text
        if is_clipped:
            start += self.records[own].start
            size = self.records[own].end - self.records[own].start
        if not size:
            return write_string(self.out, "\t*\t*")
        if own != NONE and self.is_reverse[own]:
            start, direction, spelling = start + size - 1, -1, "TGCAN"
        write_letter(self.out, c"\t")
        text, source = <char*>extend(self.out, size), &self.letters[start]
        for number in range(size):
            text[number] = spelling[codes[source[direction * number]]]
        write_letter(self.out, c"\t")
        if not self.qualities.shape[0] or self.qualities[start] == self.no_quality:
            return write_letter(self.out, c"*")
        text, source = <char*>extend(self.out, size), &self.qualities[start]
        for number in range(size):
            text[number] = source[direction * number]
        return 0

    cdef int write_other_pieces(self, int64_t read, int64_t own) except -1 nogil:
        cdef int64_t first = self.first_records[read], other
        cdef int64_t end = min(self.first_records[read + 1], first + MAX_LISTED_PIECES)
        if end == first + 1:
            return 0
        write_string(self.out, "\tSA:Z:")
        for other in range(first, end):
            if other != own:
                self.write_contig(other)
                write_letter(self.out, c",")
                write_number(self.out, self.starts[other] + 1)
                write_string(self.out, ",-," if self.is_reverse[other] else ",+,")
                self.write_cigar(other, c"S")
                write_letter(self.out, c",")
                write_number(self.out, self.records[other].mapq)
                write_letter(self.out, c",")
                write_number(self.out, self.records[other].edits)
                write_letter(self.out, c";")
        return 0


cdef inline int write_run(Vector out, int64_t length, char letter) except -1 nogil:
    if length:
        write_number(out, length)
        write_letter(out, letter)
    return 0
