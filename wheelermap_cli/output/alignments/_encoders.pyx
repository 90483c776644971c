"""A record as a line of SAM or as the bytes of BAM: sections 1.4 and 4.2 of the specification."""

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memcpy, memset

from wheelermap_cli.core._bytes cimport reverse_bytes, translate
from wheelermap_cli.core._text cimport (
    write_bytes, write_field, write_letter, write_number, write_string,
)
from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.output.alignments._tag_text cimport write_tag_text
from wheelermap_cli.reads._tags cimport REVERSE, Tag, open_tag, tag_size, write_binary

cdef const char* OPERATIONS = "MIDNSH"
cdef int64_t MOST_OPERATIONS = 0xFFFF  # in a BAM record's own field

# For each strand and each byte of a read: BAM's code, which has a bit per base, and SAM's letter.
cdef uint8_t[2][256] CODES, LETTERS
_IUPAC = "=ACMGRSVTWYHKDBN"
for _byte in range(256):
    _found = _IUPAC.find(bytes([_byte]).upper().decode("latin-1").replace("U", "T"))
    _forward = _found if _found > 0 else _IUPAC.index("N")
    for _strand, _code in enumerate([_forward, int(f"{_forward:04b}"[::-1], 2)]):
        CODES[_strand][_byte], LETTERS[_strand][_byte] = _code, ord(_IUPAC[_code])


cdef class Encoder:
    """Threads may share it."""

    def __init__(self, contig_names):
        self.contig_names, self.contig_name_starts = contig_names.data, contig_names.starts

    cdef int write(self, const SamRecord* record, Vector out) except -1 nogil:
        with gil:
            raise NotImplementedError

    cdef int write_contig(self, int64_t contig, Vector out) except -1 nogil:
        if contig < 0:
            return write_letter(out, c"*")
        cdef const int64_t* bounds = &self.contig_name_starts[contig]
        return write_bytes(out, &self.contig_names[bounds[0]], bounds[1] - bounds[0])


cdef class SamEncoder(Encoder):
    cdef int write(self, const SamRecord* record, Vector out) except -1 nogil:
        cdef Tag tag = record.tags
        cdef const uint8_t* end = tag + record.tags_size
        cdef int64_t size
        write_bytes(out, record.name, record.name_size)
        write_field(out, record.flag)
        write_letter(out, c"\t")
        self.write_contig(record.place.contig, out)
        write_field(out, record.place.start + 1)
        write_field(out, record.mapq)
        write_string(out, "\t" if record.operations else "\t*")
        write_cigar_text(out, record.cigar, record.operations)
        write_letter(out, c"\t")
        if record.mate_place.contig == record.place.contig >= 0:
            write_letter(out, c"=")
        else:
            self.write_contig(record.mate_place.contig, out)
        write_field(out, record.mate_place.start + 1)
        write_field(out, record.template_length)
        write_string(out, "\t" if record.length else "\t*")
        spell_letters(<uint8_t*>extend(out, record.length), record)
        write_string(out, "\t" if record.qualities else "\t*")
        if record.qualities:
            copy_qualities(<uint8_t*>extend(out, record.length), record, 0)
        while tag < end:
            size = tag_size(tag, end)
            write_tag_text(out, tag, size)
            tag += size
        return write_letter(out, c"\n")


cdef class BamEncoder(Encoder):
    cdef int write(self, const SamRecord* record, Vector out) except -1 nogil:
        """A CIGAR with too many operations goes into the CG tag, and two stand in for it."""
        cdef bint is_long = record.operations > MOST_OPERATIONS
        cdef int64_t operations = 2 if is_long else record.operations, first = out.size
        cdef int64_t index_bin = bin_of(record.place.start, max(record.span, 1))
        cdef int32_t[9] fields = [
            0, record.place.contig, record.place.start,
            <int32_t>(index_bin << 16 | record.mapq << 8 | record.name_size + 1),
            <int32_t>(record.flag << 16 | operations), record.length,
            record.mate_place.contig, record.mate_place.start, record.template_length,
        ]
        write_bytes(out, fields, sizeof(fields))
        write_bytes(out, record.name, record.name_size)
        write_letter(out, 0)
        if is_long:
            write_binary(out, record.length << 4 | SOFT_CLIP, 4)
            write_binary(out, record.span << 4 | SKIPPED, 4)
        else:
            write_bytes(out, record.cigar, 4 * operations)
        pack_letters(<uint8_t*>extend(out, (record.length + 1) // 2), record)
        if record.qualities:
            copy_qualities(<uint8_t*>extend(out, record.length), record, c"!")
        else:
            memset(extend(out, record.length), 0xFF, record.length)
        write_bytes(out, record.tags, record.tags_size)
        if is_long:
            open_tag(out, "CG", c"B")
            write_binary(out, record.operations << 8 | c"I", 5)
            write_bytes(out, record.cigar, 4 * record.operations)
        cdef int64_t size = out.size - first - 4
        if size >= 1LL << 31 or (is_long and max(record.length, record.span) > LONGEST_OPERATION):
            with gil:
                raise OverflowError(record.name[:record.name_size])
        memcpy(out.data + first, &size, 4)
        return 0


cdef int write_cigar_text(Vector out, const uint32_t* cigar, int64_t operations) except -1 nogil:
    cdef int64_t number
    for number in range(operations):
        write_number(out, cigar[number] >> 4)
        write_letter(out, OPERATIONS[cigar[number] & 15])
    return 0


cdef inline int64_t bin_of(int64_t start, int64_t span) noexcept nogil:
    """The smallest bin of a .bai index that holds the span: section 5.3."""
    cdef int64_t shift = 14, first_bin = 4681
    while first_bin and start >> shift != (start + span - 1) >> shift:
        shift, first_bin = shift + 3, first_bin >> 3
    return (first_bin + (start >> shift)) & 0xFFFF if first_bin else 0


cdef inline void spell_letters(uint8_t* text, const SamRecord* record) noexcept nogil:
    cdef bint reverse = record.flag & REVERSE != 0
    translate(record.letters, record.length, LETTERS[reverse], text)
    if reverse:
        reverse_bytes(text, record.length)


cdef inline void pack_letters(uint8_t* packed, const SamRecord* record) noexcept nogil:
    cdef bint reverse = record.flag & REVERSE != 0
    cdef const uint8_t* codes = CODES[reverse]
    cdef const uint8_t* letter = record.letters + reverse * (record.length - 1)
    cdef int64_t pair, pairs = record.length >> 1, step = -1 if reverse else 1
    for pair in range(pairs):
        packed[pair] = codes[letter[0]] << 4 | codes[letter[step]]
        letter += 2 * step
    if record.length & 1:
        packed[pairs] = codes[letter[0]] << 4


cdef inline void copy_qualities(uint8_t* out, const SamRecord* record, uint8_t less) noexcept nogil:
    cdef int64_t number, length = record.length
    memcpy(out, record.qualities, length)
    if record.flag & REVERSE:
        reverse_bytes(out, length)
    for number in range(length if less else 0):
        out[number] -= less
