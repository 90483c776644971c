# Tags are held as BAM holds them: two letters, a type, and the value. See section 4.2.4 of the SAM
# specification. Only what `carried_tags` gives has been checked.

from libc.stdint cimport int32_t, int64_t, uint8_t, uint32_t
from libc.string cimport memchr, memcpy

from wheelermap_cli.core._bytes cimport reverse_bytes
from wheelermap_cli.core._vector cimport Vector, extend

ctypedef const uint8_t* Tag


cpdef enum:  # the flags of SAM
    PAIRED = 0x1
    PROPER_PAIR = 0x2
    UNMAPPED = 0x4
    MATE_UNMAPPED = 0x8
    REVERSE = 0x10
    MATE_REVERSE = 0x20
    FIRST_MATE = 0x40
    SECOND_MATE = 0x80
    SECONDARY = 0x100
    FAILED = 0x200
    SUPPLEMENTARY = 0x800
    HAS_MODIFICATIONS = 0x8000  # our own: the read came with an MM tag


cdef enum:
    VALUE = 3  # where it starts in a tag; an array has its items' type and their count there
    ITEMS = 8


cdef inline int64_t number_size(uint8_t kind) noexcept nogil:
    """0 for a type that is no number."""
    return 1 if kind in b"cC" else 2 if kind in b"sS" else 4 if kind in b"iIf" else 0


cdef inline int64_t integer_at(const uint8_t* place, uint8_t kind) noexcept nogil:
    cdef uint32_t bits = place[0]
    cdef int64_t size = number_size(kind), unused = 32 - 8 * size
    if size == 4:
        memcpy(&bits, place, 4)
    elif size == 2:
        bits |= place[1] << 8
    if kind in b"csi":
        return <int32_t>(bits << unused) >> unused
    return bits


cdef inline int64_t tag_size(Tag tag, const uint8_t* end) noexcept nogil:
    """0 if it is corrupt."""
    cdef const uint8_t* zero
    cdef int64_t size = 0
    if end - tag <= VALUE:
        return 0
    if tag[2] in b"ZH":
        zero = <const uint8_t*>memchr(tag + VALUE, 0, end - tag - VALUE)
        return zero + 1 - tag if zero else 0
    if tag[2] == c"B" and end - tag >= ITEMS and number_size(tag[VALUE]):
        size = ITEMS + number_size(tag[VALUE]) * integer_at(tag + VALUE + 1, c"I")
    elif tag[2] == c"A" or number_size(tag[2]):
        size = VALUE + max(number_size(tag[2]), 1)
    return size if size <= end - tag else 0


cdef inline bint is_named(Tag tag, const char* name) noexcept nogil:
    return tag[0] == name[0] and tag[1] == name[1]


cdef inline Tag find_tag(Tag tag, const uint8_t* end, const char* name) noexcept nogil:
    while tag < end and not is_named(tag, name):
        tag += tag_size(tag, end)
    return tag if tag < end else NULL


cdef inline int write_binary(Vector out, int64_t number, int64_t size) except -1 nogil:
    memcpy(extend(out, size), &number, size)
    return 0


cdef inline int open_tag(Vector out, const char* name, uint8_t kind) except -1 nogil:
    return write_binary(out, name[0] | name[1] << 8 | kind << 16, VALUE)


cdef inline int write_integer_tag(Vector out, const char* name, int64_t value) except -1 nogil:
    """In the narrowest type."""
    cdef uint8_t kind
    if value >= 0:
        kind = c"C" if value < 1 << 8 else c"S" if value < 1 << 16 else c"I"
    else:
        kind = c"c" if value >= -(1 << 7) else c"s" if value >= -(1 << 15) else c"i"
    open_tag(out, name, kind)
    return write_binary(out, value, number_size(kind))


cdef inline void turn_round(uint8_t* tags, uint8_t* end) noexcept nogil:
    """Reverse the original qualities, which lie in the order of a record's own."""
    cdef uint8_t* first = <uint8_t*>find_tag(tags, end, "OQ")
    if first and first[2] == c"Z":
        reverse_bytes(first + VALUE, tag_size(first, end) - VALUE - 1)
