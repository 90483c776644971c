# How a graph's tag is written: `12-` for a node tag, and `12-:5` for a position tag.

from libc.stdint cimport int64_t

from wheelermap_cli.core._text cimport write_letter, write_number
from wheelermap_cli.core._vector cimport Vector


cdef inline int write_place_on_segment(
    Vector out, bint reverse, bint has_offset, int64_t offset
) except -1 nogil:
    """What follows the segment's name."""
    write_letter(out, c"-" if reverse else c"+")
    if has_offset:
        write_letter(out, c":")
        write_number(out, offset)
    return 0
