"""Takes the reads from the records of an inflated BAM file, as the sequencer gave them.

A record is its size, 32 bytes of numbers, then name, CIGAR, bases (two to a byte), qualities and
tags: see section 4.2 of the SAM specification.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memchr, memcpy

from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.reads._parser cimport Parser
from wheelermap_cli.reads._tags cimport (
    FIRST_MATE, HAS_MODIFICATIONS, PAIRED, REVERSE, SECOND_MATE, SECONDARY, SUPPLEMENTARY,
)

import numpy as np

from wheelermap_cli.reads._parser import ParseError

cdef enum:  # where the fields of a record are
    REFERENCE = 4
    NAME_SIZE = 12
    CIGAR_LENGTH = 16
    FLAG = 18
    READ_LENGTH = 20
    MATE_REFERENCE = 24
    NAME = 36

cdef enum:
    HARD_CLIP = 5
    NO_SCORES = 0xFF
    HIGHEST_SCORE = 93  # the last that FASTQ and SAM can spell

cdef const char* LETTERS = b"=ACMGRSVTWYHKDBN"
cdef const char* COMPLEMENTS = b"=TGKCYSBAWRDMHVN"
cdef uint8_t[256][2] LETTER_PAIRS, REVERSED_PAIRS
cdef int byte
for byte in range(256):
    LETTER_PAIRS[byte][:] = [LETTERS[byte >> 4], LETTERS[byte & 15]]
    REVERSED_PAIRS[byte][:] = [COMPLEMENTS[byte & 15], COMPLEMENTS[byte >> 4]]


cdef inline int64_t uint16_at(const uint8_t* place) noexcept nogil:
    return place[0] | place[1] << 8


cdef inline int64_t int32_at(const uint8_t* place) noexcept nogil:
    return <int32_t>(place[0] | place[1] << 8 | place[2] << 16 | <uint32_t>place[3] << 24)


cdef inline int64_t record_size(const uint8_t* record) noexcept nogil:
    """Judged by the bytes before the name alone; 0 if its parts do not fit in it."""
    cdef int64_t size = 4 + int32_at(record), length = int32_at(record + READ_LENGTH)
    cdef int64_t parts = record[NAME_SIZE] + 4 * uint16_at(record + CIGAR_LENGTH)
    if length < 0 or not record[NAME_SIZE] or NAME + parts + (length + 1) // 2 + length > size:
        return 0
    return size if min(int32_at(record + REFERENCE), int32_at(record + MATE_REFERENCE)) >= -1 else 0


cdef bint seems_a_record(const uint8_t* record, int64_t room) noexcept nogil:
    cdef int64_t place, size = record_size(record), name_end = NAME + record[NAME_SIZE] - 1
    if not size or size + NAME > room or record[name_end] or name_end == NAME:
        return False
    for place in range(NAME, name_end):
        if record[place] < c" ":
            return False
    return record_size(record + size) > 0


def guess_bam_start(const uint8_t[::1] text):
    """The first place where a record with a printable name seems to lie before another, or -1."""
    cdef int64_t start, found = -1
    with nogil:
        for start in range(text.shape[0] - NAME):
            if seems_a_record(&text[start], text.shape[0] - start):
                found = start
                break
    return found


cdef class BamParser(Parser):
    """Takes the bytes after the header."""

    cdef Vector started  # a record that the last piece ended in
    cdef readonly int64_t incomplete  # records that do not hold their whole read

    def __init__(self, rules):
        super().__init__(rules)
        self.started = Vector(np.uint8, 1024)

    def hand_over(self, BamParser successor):
        if self.started.size:
            return None
        successor.record += self.record
        successor.incomplete += self.incomplete
        return self.whole_reads()

    def finish(self):
        if self.started.size:
            self.refuse("the file ends inside the record, so it seems to be cut")

    cdef int parse(self, const uint8_t* place, const uint8_t* end) except -1 nogil:
        cdef int64_t size
        while place < end:
            if not self.started.size and end - place >= NAME:
                size = self.checked_size(place)
                if size <= end - place:
                    self.add_record(place)
                    place += size
                    continue
            place += self.gather(place, end - place)
        return 0

    cdef int64_t gather(self, const uint8_t* text, int64_t length) except -1 nogil:
        """Add to a record that lies in several pieces, and return the bytes used."""
        cdef int64_t size = NAME
        if self.started.size >= NAME:
            size = self.checked_size(<uint8_t*>self.started.data)
        length = min(length, size - self.started.size)
        memcpy(extend(self.started, length), text, length)
        if self.started.size == size > NAME:
            self.add_record(<uint8_t*>self.started.data)
            self.started.size = 0
        return length

    cdef inline int64_t checked_size(self, const uint8_t* record) except -1 nogil:
        cdef int64_t size = record_size(record)
        if not size:
            with gil:
                self.refuse("is corrupt: its parts do not fit its size")
        return size

    cdef int add_record(self, const uint8_t* record) except -1 nogil:
        cdef int64_t flag = uint16_at(record + FLAG), length = int32_at(record + READ_LENGTH)
        cdef int64_t operations = uint16_at(record + CIGAR_LENGTH)
        cdef const uint8_t* cigar = record + NAME + record[NAME_SIZE]
        cdef const uint8_t* packed = cigar + 4 * operations
        cdef const uint8_t* scores = packed + (length + 1) // 2
        cdef const uint8_t* tags = scores + length
        cdef uint8_t* bases
        cdef uint8_t* letters
        if not flag & (SECONDARY | SUPPLEMENTARY):
            self.add_name(record + NAME, record[NAME_SIZE], flag)
            if length > self.max_read_length:
                with gil:
                    name = self.names.array()[self.name_start:].tobytes().decode(errors="replace")
                    self.refuse(f"read {name} is longer than {self.max_read_length:,} bases")
            bases = <uint8_t*>extend(self.bases, length)
            unpack_bases(bases, packed, length, flag & REVERSE)
            if self.keeps_qualities and length and scores[0] != NO_SCORES:
                letters = <uint8_t*>extend(self.qualities, length)
                spell_scores(letters, scores, length, flag & REVERSE)
            if not length or memchr(bases, c"=", length) or is_hard_clipped(cigar, operations):
                self.incomplete += 1
            if self.keeps_tags:
                write_bytes(self.tags, tags, record + 4 + int32_at(record) - tags)
                self.flag = flag & ~HAS_MODIFICATIONS
            self.end_read()
        self.record += 1
        return 0

    cdef inline int add_name(self, const uint8_t* name, int64_t size, int64_t flag) except -1 nogil:
        """The first word, or '*'. Mates get /1 and /2."""
        cdef int64_t start = 0, end, mate = flag & (PAIRED | FIRST_MATE | SECOND_MATE)
        while start < size and 0 < name[start] <= c" ":
            start += 1
        end = start
        while end < size and name[end] > c" ":
            end += 1
        if end > start:
            memcpy(extend(self.names, end - start), name + start, end - start)
        else:
            memcpy(extend(self.names, 1), b"*", 1)
        if mate == PAIRED | FIRST_MATE:
            memcpy(extend(self.names, 2), b"/1", 2)
        elif mate == PAIRED | SECOND_MATE:
            memcpy(extend(self.names, 2), b"/2", 2)
        return 0

    cdef refuse(self, cause):
        raise ParseError(f"record {self.record + 1}: {cause}")


cdef inline bint is_hard_clipped(const uint8_t* cigar, int64_t operations) noexcept nogil:
    """Only the first and the last operation can be."""
    return operations and HARD_CLIP in (cigar[0] & 15, cigar[4 * (operations - 1)] & 15)


cdef inline void unpack_bases(
    uint8_t* bases, const uint8_t* packed, int64_t length, bint is_reverse
) noexcept nogil:
    cdef int64_t pair, pairs = length >> 1
    if is_reverse:
        for pair in range(pairs):
            memcpy(bases + length - 2 * pair - 2, REVERSED_PAIRS[packed[pair]], 2)
        if length & 1:
            bases[0] = COMPLEMENTS[packed[pairs] >> 4]
    else:
        for pair in range(pairs):
            memcpy(bases + 2 * pair, LETTER_PAIRS[packed[pair]], 2)
        if length & 1:
            bases[length - 1] = LETTERS[packed[pairs] >> 4]


cdef inline void spell_scores(
    uint8_t* letters, const uint8_t* scores, int64_t length, bint is_reverse
) noexcept nogil:
    cdef int64_t place
    cdef uint8_t highest = HIGHEST_SCORE
    if is_reverse:
        for place in range(length):
            letters[place] = min(scores[length - 1 - place], highest) + c"!"
    else:
        for place in range(length):
            letters[place] = min(scores[place], highest) + c"!"
