"""Makes a SAM record of each alignment to the reference, and one of each read that has none."""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from wheelermap_cli.core._text cimport write_bytes, write_letter, write_number, write_string
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.mapping._records cimport DELETION, INSERTION, Alignment, kind_of, length_of
from wheelermap_cli.output.alignments._encoders cimport (
    ALIGNED, DELETED, HARD_CLIP, INSERTED, LONGEST_OPERATION, SOFT_CLIP, Encoder, Place, SamRecord,
    write_cigar_text,
)
from wheelermap_cli.output.alignments._mapped_reads cimport MappedReads, Read
from wheelermap_cli.reads._tags cimport (
    FAILED, FIRST_MATE, MATE_REVERSE, MATE_UNMAPPED, PAIRED, PROPER_PAIR, REVERSE, SECOND_MATE,
    SECONDARY, SUPPLEMENTARY, UNMAPPED, find_tag, open_tag, turn_round, write_integer_tag,
)

import numpy as np

cdef int64_t NONE = -1  # in place of an alignment
cdef int64_t MAX_LISTED_PIECES = 50  # in an SA tag; all of them would take quadratic space
cdef int64_t LONGEST_NAME = 254
cdef const uint8_t* NO_NAME = b"*"


def sam_records(batch, projected, bint paired, Encoder encoder, bytes last_tags, bint soft_clips):
    """`last_tags` are in binary. Raises OverflowError with the name of a read that does not fit."""
    cdef MappedReads reads = MappedReads(batch, projected.alignments, paired)
    cdef Writer writer = Writer(reads, projected, encoder, last_tags, soft_clips)
    cdef int64_t number, own, count = len(batch)
    cdef Read read
    with nogil:
        for number in range(count):
            read = reads.read(number)
            if read.name_size and read.first_record == read.end_record:
                writer.write_record(&read, NONE)
            for own in range(read.first_record, read.end_record):
                writer.write_record(&read, own)
    return writer.out.array()


@cython.final
@cython.internal
cdef class Writer:
    cdef MappedReads reads
    cdef Encoder encoder
    cdef const int64_t[::1] contigs, starts, is_reverse, runs, run_starts
    cdef const Alignment[::1] records
    cdef const uint8_t[::1] last_tags
    cdef bint soft_clips
    cdef Vector out, cigar, tags

    def __init__(self, MappedReads reads, projected, encoder, last_tags, soft_clips):
        self.reads, self.records, self.encoder = reads, reads.records, encoder
        self.contigs, self.starts, self.is_reverse, self.runs, self.run_starts = projected[1:]
        self.last_tags, self.soft_clips = last_tags, soft_clips
        size = 2 * len(reads.letters) + len(reads.names) + 100 * len(reads.name_starts)
        self.out = Vector(np.uint8, size)
        self.cigar, self.tags = Vector(np.uint32), Vector(np.uint8)

    cdef inline int64_t primary(self, int64_t read) noexcept nogil:
        cdef const int64_t* bounds = &self.reads.first_records[max(read, 0)]
        return bounds[0] if read >= 0 and bounds[0] < bounds[1] else NONE

    cdef int write_record(self, const Read* read, int64_t own) except -1 nogil:
        """An unmapped mate takes the place of the other, so that sorting keeps them together."""
        cdef int64_t primary = NONE if own == NONE else read.first_record
        cdef int64_t mate = self.primary(read.mate)
        cdef bint is_whole = own == primary or self.soft_clips or has_tags_per_base(read)
        cdef SamRecord record
        self.set_name(&record, read)
        record.flag = self.flags(read, own, mate)
        record.place = self.place(mate if own == NONE else own)
        record.mate_place = self.place(primary if read.mate >= 0 and mate == NONE else mate)
        record.template_length = self.template_length(own, mate) if own == primary else 0
        record.letters, record.qualities, record.length = read.letters, read.qualities, read.length
        self.gather_tags(read, own, mate)
        record.tags, record.tags_size = <uint8_t*>self.tags.data, self.tags.size
        record.mapq = record.span = self.cigar.size = 0
        if own != NONE:
            record.mapq, record.span = self.records[own].mapq, self.records[own].text_letters
            self.make_cigar(own, SOFT_CLIP if is_whole else HARD_CLIP)
        record.cigar, record.operations = <uint32_t*>self.cigar.data, self.cigar.size
        if not is_whole:
            record.letters += self.records[own].start
            record.qualities += self.records[own].start if record.qualities else 0
            record.length = self.records[own].end - self.records[own].start
        return self.encoder.write(&record, self.out)

    cdef inline int set_name(self, SamRecord* record, const Read* read) except -1 nogil:
        """Among pairs, without /1 or /2."""
        cdef const uint8_t* name = read.name
        cdef int64_t size = read.name_size
        if self.reads.paired and size >= 2 and name[size - 2] == c"/" and name[size - 1] in b"12":
            size -= 2
        if size > LONGEST_NAME or name[0] == c"@":
            with gil:
                raise OverflowError(name[:size])
        record.name, record.name_size = name if size else NO_NAME, max(size, 1)
        return 0

    cdef int64_t flags(self, const Read* read, int64_t own, int64_t mate) noexcept nogil:
        cdef int64_t flags = read.flag & FAILED
        flags |= UNMAPPED if own == NONE else REVERSE * self.is_reverse[own]
        if own > read.first_record:
            flags |= SUPPLEMENTARY if own < read.first_secondary else SECONDARY
        if read.mate < 0:
            return flags
        flags |= PAIRED | (FIRST_MATE if read.mate & 1 else SECOND_MATE)
        if mate == NONE:
            return flags | MATE_UNMAPPED
        flags |= MATE_REVERSE * self.is_reverse[mate]
        return flags | PROPER_PAIR * (self.records[mate].fragment > 0 and not flags & SECONDARY)

    cdef inline Place place(self, int64_t own) noexcept nogil:
        return Place(-1, -1) if own == NONE else Place(self.contigs[own], self.starts[own])

    cdef int64_t template_length(self, int64_t own, int64_t mate) noexcept nogil:
        """From the read's first sequenced letter to the mate's, as bwa and samtools count it."""
        if own == NONE or mate == NONE or self.contigs[own] != self.contigs[mate]:
            return 0
        return (
            self.starts[mate] + self.is_reverse[mate] * self.records[mate].text_letters
            - self.starts[own] - self.is_reverse[own] * self.records[own].text_letters
        )

    cdef int make_cigar(self, int64_t own, int clip) except -1 nogil:
        cdef const Alignment* record = &self.records[own]
        cdef const int64_t* bounds = &self.reads.read_starts[record.read]
        cdef int64_t before = record.start, after = bounds[1] - bounds[0] - record.end, run, kind
        if self.is_reverse[own]:
            before, after = after, before
        self.cigar.size = 0
        add_operation(self.cigar, before, clip)
        for run in range(self.run_starts[own], self.run_starts[own + 1]):
            kind = kind_of(self.runs[run])
            kind = INSERTED if kind == INSERTION else DELETED if kind == DELETION else ALIGNED
            add_operation(self.cigar, length_of(self.runs[run]), kind)
        return add_operation(self.cigar, after, clip)

    cdef int spell_cigar(self, int64_t other) except -1 nogil:
        self.make_cigar(other, SOFT_CLIP)
        return write_cigar_text(self.tags, <uint32_t*>self.cigar.data, self.cigar.size)

    cdef int gather_tags(self, const Read* read, int64_t own, int64_t mate) except -1 nogil:
        cdef int64_t size = read.tags_end - read.tags
        cdef uint8_t* carried
        self.tags.size = 0
        if own != NONE:
            write_integer_tag(self.tags, "NM", self.records[own].edits)
            write_integer_tag(self.tags, "AS", self.records[own].score)
            if own < read.first_secondary > read.first_record + 1:
                self.list_other_pieces(read, own)
        if mate != NONE:
            open_tag(self.tags, "MC", c"Z")
            self.spell_cigar(mate)
            write_letter(self.tags, 0)
            write_integer_tag(self.tags, "MQ", self.records[mate].mapq)
        if size:
            carried = <uint8_t*>memcpy(extend(self.tags, size), read.tags, size)
            if own != NONE and self.is_reverse[own]:
                turn_round(carried, carried + size)
        if self.last_tags.shape[0]:
            write_bytes(self.tags, &self.last_tags[0], self.last_tags.shape[0])
        return 0

    cdef int list_other_pieces(self, const Read* read, int64_t own) except -1 nogil:
        cdef int64_t other, end = min(read.first_secondary, read.first_record + MAX_LISTED_PIECES)
        open_tag(self.tags, "SA", c"Z")
        for other in range(read.first_record, end):
            if other != own:
                self.encoder.write_contig(self.contigs[other], self.tags)
                write_letter(self.tags, c",")
                write_number(self.tags, self.starts[other] + 1)
                write_string(self.tags, ",-," if self.is_reverse[other] else ",+,")
                self.spell_cigar(other)
                write_letter(self.tags, c",")
                write_number(self.tags, self.records[other].mapq)
                write_letter(self.tags, c",")
                write_number(self.tags, self.records[other].edits)
                write_letter(self.tags, c";")
        return write_letter(self.tags, 0)


cdef inline bint has_tags_per_base(const Read* read) noexcept nogil:
    """Such tags would be wrong for a part of the read."""
    return (
        find_tag(read.tags, read.tags_end, "MM") or find_tag(read.tags, read.tags_end, "Mm")
        or find_tag(read.tags, read.tags_end, "OQ")
    ) != NULL


cdef inline int add_operation(Vector cigar, int64_t length, int64_t kind) except -1 nogil:
    while length > 0:
        (<uint32_t*>extend(cigar, 1))[0] = min(length, <int64_t>LONGEST_OPERATION) << 4 | kind
        length -= LONGEST_OPERATION
    return 0
