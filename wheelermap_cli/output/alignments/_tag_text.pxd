# Spells a checked tag as SAM and GAF do, with a tab before it.

from libc.stdint cimport int64_t, uint8_t
from libc.stdio cimport snprintf
from libc.string cimport memcpy

from wheelermap_cli.core._text cimport NUMBER_ROOM, write_bytes, write_letter, write_number
from wheelermap_cli.core._vector cimport Vector, extend, reserve
from wheelermap_cli.reads._tags cimport ITEMS, VALUE, Tag, integer_at, number_size


cdef inline int write_tag_text(Vector out, Tag tag, int64_t size) except -1 nogil:
    cdef char* text = <char*>extend(out, 6)
    cdef uint8_t kind = tag[2]
    cdef int64_t item = ITEMS
    text[0], text[1], text[2], text[3], text[5] = c"\t", tag[0], tag[1], c":", c":"
    text[4] = c"i" if kind in b"cCsSI" else kind
    if kind in b"AZH":
        return write_bytes(out, tag + VALUE, size - VALUE - (kind != c"A"))
    if kind != c"B":
        return write_value(out, tag + VALUE, kind)
    write_letter(out, tag[VALUE])
    while item < size:
        write_letter(out, c",")
        write_value(out, tag + item, tag[VALUE])
        item += number_size(tag[VALUE])
    return 0


cdef inline int write_value(Vector out, const uint8_t* value, uint8_t kind) except -1 nogil:
    cdef float real
    cdef int size
    if kind != c"f":
        return write_number(out, integer_at(value, kind))
    memcpy(&real, value, sizeof(real))
    size = snprintf(<char*>reserve(out, NUMBER_ROOM), NUMBER_ROOM, "%g", <double>real)
    out.size += size
    return 0
