# Appends text to a vector of bytes.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, strlen

from wheelermap_cli.core._vector cimport Vector, extend


cdef inline int write_bytes(Vector out, const void* text, int64_t size) except -1 nogil:
    memcpy(extend(out, size), text, size)
    return 0


cdef inline int write_string(Vector out, const char* text) except -1 nogil:
    return write_bytes(out, text, strlen(text))


cdef inline int write_letter(Vector out, char letter) except -1 nogil:
    (<char*>extend(out, 1))[0] = letter
    return 0


cdef inline int write_number(Vector out, int64_t number) except -1 nogil:
    cdef uint64_t rest = -<uint64_t>number if number < 0 else number, bound = 10
    cdef int64_t digits = 1
    cdef char* text
    if number < 0:
        write_letter(out, c"-")
    while rest >= bound:
        digits, bound = digits + 1, bound * 10
    text = <char*>extend(out, digits)
    while digits:
        digits -= 1
        text[digits] = c"0" + rest % 10
        rest //= 10
    return 0


cdef inline int write_field(Vector out, int64_t number) except -1 nogil:
    """A tab and the number."""
    write_letter(out, c"\t")
    return write_number(out, number)
