"""Picks the tags that a read takes along into its new alignments."""

from libc.math cimport isinf
from libc.stdint cimport int64_t, uint8_t, uint16_t
from libc.stdlib cimport strtof, strtoll
from libc.string cimport memcpy, strcmp

from wheelermap_cli.core._text cimport write_bytes, write_letter
from wheelermap_cli.core._vector cimport Vector, push

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings

# What the SAM specification, bwa, bowtie2, minimap2, pbmm2, samtools and vg say of an alignment.
# The type counts too, as instruments use some of the names: Nanopore's ts:i stays, for one.
_OF_ALIGNMENTS = {
    "i": "AM CP H0 H1 H2 HI IH NH OP PQ SM UQ X0 X1 XG XM XN XO XS YS cm ms nn rl s1 s2 zd",
    "Z": "BQ CC MD OA OC PG XA YT ct ds",
    "A": "TS XS XT tp ts",
    "f": "de dv mc mg mi pa",
    "B": "CG",
}
cdef const char* KINDS = "iZAfB"
cdef uint8_t[256][256] STALE_KINDS  # for each name, a bit per kind
for _bit, _names in enumerate(_OF_ALIGNMENTS.values()):
    for _name in _names.encode().split():
        STALE_KINDS[_name[0]][_name[1]] |= 1 << _bit
for _name in b"AS MC MQ NM SA cg cs".split():  # we write these, so no other of that name may stay
    STALE_KINDS[_name[0]][_name[1]] = 0xFF


class CorruptTags(Exception):
    """Its argument is the read's number."""


def carried_tags(tags, uint16_t[::1] flags, bint keeps_groups, bint keeps_others):
    """From those of BAM records. Sets HAS_MODIFICATIONS in `flags`."""
    cdef const uint8_t[::1] data = tags.data
    cdef const int64_t[::1] starts = tags.starts
    cdef Vector out = Vector(np.uint8, 1 + keeps_others * len(data)), ends = Vector(np.int64)
    cdef int64_t read, first, size
    cdef Tag tag
    cdef const uint8_t* end
    with nogil:
        push(ends, 0)
        for read in range(flags.shape[0]):
            first, size = out.size, starts[read + 1] - starts[read]
            tag = &data[starts[read]] if size else NULL
            end = tag + size
            while tag < end:
                if not (size := tag_size(tag, end)) or not can_be_spelled(tag, size):
                    with gil:
                        raise CorruptTags(read)
                if is_named(tag, "MM") or is_named(tag, "Mm"):
                    flags[read] |= HAS_MODIFICATIONS
                if keeps_groups if is_named(tag, "RG") else keeps_others and not is_stale(tag):
                    write_bytes(out, tag, size)
                tag += size
            if flags[read] & REVERSE:
                turn_round(<uint8_t*>out.data + first, <uint8_t*>out.data + out.size)
            push(ends, out.size)
    return ByteStrings(out.array(), ends.array())


cdef inline bint is_stale(Tag tag) noexcept nogil:
    cdef uint8_t kind = c"i" if tag[2] in b"cCsSI" else tag[2]
    cdef int bit
    for bit in range(5):
        if KINDS[bit] == kind:
            return STALE_KINDS[tag[0]][tag[1]] >> bit & 1
    return STALE_KINDS[tag[0]][tag[1]] == 0xFF


cdef inline bint can_be_spelled(Tag tag, int64_t size) noexcept nogil:
    """A tab or a line end would break a line of SAM or GAF."""
    cdef int64_t place
    cdef bint is_broken = False
    for place in range(size if tag[2] in b"AZH" else 2):
        is_broken |= tag[place] in b"\t\n\r"
    return not is_broken


def parsed_tags(texts, bint are_comments):
    """From the last columns of SAM, or the comments of FASTQ, whose tags blanks may part too.

    All that is no tag goes into one CO tag: `1:N:0 RX:Z:AC` gives RX:Z:AC and CO:Z:1:N:0.
    """
    cdef const uint8_t[::1] data = texts.data
    cdef const int64_t[::1] starts = texts.starts
    cdef Vector out = Vector(np.uint8, len(data) + 1), ends = Vector(np.int64)
    cdef Vector field = Vector(np.uint8), remarks = Vector(np.uint8)
    cdef const uint8_t* text
    cdef const uint8_t* end
    cdef int64_t read, first, size
    with nogil:
        push(ends, 0)
        for read in range(starts.shape[0] - 1):
            size = starts[read + 1] - starts[read]
            text = &data[starts[read]] if size else NULL
            end = text + size
            first, remarks.size = out.size, 0
            while text < end:
                if text[0] <= c" ":
                    text += 1
                    continue
                size, field.size = field_size(text, end, are_comments), 0
                write_bytes(field, text, size)
                write_letter(field, 0)  # where C's parsers of numbers stop
                add_field(out, first, field.data, size, remarks)
                text += size
            if remarks.size:
                open_tag(out, "CO", c"Z")
                write_bytes(out, remarks.data, remarks.size - 1)
                write_letter(out, 0)
            push(ends, out.size)
    return ByteStrings(out.array(), ends.array())


cdef inline bint is_letter(uint8_t byte) noexcept nogil:
    return c"a" <= byte | 32 <= c"z"


cdef inline bint is_digit(uint8_t byte) noexcept nogil:
    return c"0" <= byte <= c"9"


cdef inline bint opens_tag(const uint8_t* text, int64_t size) noexcept nogil:
    return (
        size >= 5 and text[2] == c":" and text[4] == c":" and text[3] in b"AifZHB"
        and is_letter(text[0]) and (is_letter(text[1]) or is_digit(text[1]))
    )


cdef int64_t field_size(const uint8_t* text, const uint8_t* end, bint is_comment) noexcept nogil:
    """In a comment, only text may hold blanks, and only until the next tag."""
    cdef const uint8_t* place = text
    cdef bint takes_blanks = not opens_tag(text, end - text) or text[3] == c"Z"
    while place < end and place[0] >= c" ":
        if is_comment and place[0] == c" ":
            if not takes_blanks or opens_tag(place + 1, end - place - 1):
                break
        place += 1
    while is_comment and (place - 1)[0] == c" ":
        place -= 1
    return place - text


cdef int add_field(
    Vector out, int64_t first, const char* field, int64_t size, Vector remarks
) except -1 nogil:
    """The read's tags start at `first`. A field that is no tag, or a repeated one, is a remark."""
    cdef int64_t before = out.size
    if opens_tag(<Tag>field, size):
        if is_named(<Tag>field, "CO") and field[3] == c"Z":
            field, size = field + 5, size - 5
        elif not find_tag(<Tag>out.data + first, <Tag>out.data + out.size, field):
            if not is_named(<Tag>field, "CO") and add_tag(out, field, size):
                return 0
            out.size = before
    write_bytes(remarks, field, size)
    return write_letter(remarks, c" ")


cdef int add_tag(Vector out, const char* field, int64_t size) except -1 nogil:
    """Returns whether the value is of the type that the field states."""
    cdef const char* value = field + 5
    cdef uint8_t kind = field[3]
    cdef int64_t number = 0
    if kind == c"i":
        return (
            read_integer(&value, &number) and not value[0] and -(1LL << 31) <= number < 1LL << 32
            and not write_integer_tag(out, field, number)
        )
    open_tag(out, field, kind)
    if kind == c"f":
        return add_number(out, &value, kind) and not value[0]
    if kind == c"B":
        return add_array(out, value)
    write_bytes(out, value, size - 5 + (kind != c"A"))
    if kind == c"H":
        while is_digit(value[0]) or c"A" <= value[0] <= c"F":
            value += 1
        return not value[0] and size & 1
    return kind == c"Z" or size == 6


cdef int add_array(Vector out, const char* text) except -1 nogil:
    cdef uint8_t kind = text[0]
    cdef int64_t count = 0, first = out.size
    if not number_size(kind):
        return False
    write_binary(out, kind, ITEMS - VALUE)
    text += 1
    while text[0] == c"," and text[1]:
        text, count = text + 1, count + 1
        if not add_number(out, &text, kind):
            return False
    memcpy(out.data + first + 1, &count, 4)
    return not text[0] or (text[0] == c"," and not count)


cdef int add_number(Vector out, const char** text, uint8_t kind) except -1 nogil:
    """Moves past it, and returns whether it is of that type."""
    cdef int64_t number = 0, size = number_size(kind), least = 0
    cdef const char* start = text[0]
    cdef float real
    if kind == c"f":
        real = strtof(start, <char**>text)
        write_bytes(out, &real, size)
        return text[0] != start and not isinf(real)
    if kind in b"csi":
        least = -(1LL << 8 * size - 1)
    if not read_integer(text, &number) or not least <= number < least + (1LL << 8 * size):
        return False
    return not write_binary(out, number, size)


cdef inline bint read_integer(const char** text, int64_t* number) noexcept nogil:
    cdef const char* start = text[0]
    number[0] = strtoll(start, <char**>text, 10)
    return text[0] != start


def group_names(tags):
    """The distinct values of the RG tags."""
    cdef const uint8_t[::1] data = tags.data
    cdef const int64_t[::1] starts = tags.starts
    cdef Tag group
    cdef const char* latest = NULL
    cdef int64_t read
    names = set()
    for read in range(starts.shape[0] - 1):
        if starts[read] < starts[read + 1]:
            group = find_tag(&data[starts[read]], &data[0] + starts[read + 1], "RG")
            if group and group[2] == c"Z" and (not latest or strcmp(latest, <char*>group)):
                latest = <char*>group
                names.add(<bytes>(latest + VALUE))
    return names
