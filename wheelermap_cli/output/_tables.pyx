"""Spells columns side by side, for tables whose lines need no kernel of their own."""

from cpython.unicode cimport PyUnicode_DecodeUTF8
from libc.math cimport llround
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._text cimport (
    NUMBER_ROOM, keep_until, put_number, write_bytes, write_letter, write_number,
)
from wheelermap_cli.core._vector cimport Vector, extend, push, reserve

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings


cdef enum Kind:
    CONSTANT
    TEXTS
    INTEGERS
    DECIMALS


cdef enum:
    MILLION = 1000000


cdef struct Part:
    Kind kind
    const uint8_t* text
    int64_t size
    const int64_t* starts  # or the integers
    const int64_t* ends
    const double* decimals


def spell(parts, int64_t count):
    """A text per row. A part is bytes, `Texts`, or an array of int64 or float64.

    A negative integer stands for none, and is spelled `.`. Decimals get up to six places.
    """
    cdef Vector room = Vector(f"V{sizeof(Part)}"), out = Vector(np.uint8, 32 * count + 1)
    cdef Vector ends = Vector(np.int64, count + 1)
    cdef int64_t row, number
    for part in parts if count else ():
        describe(part, count, <Part*>extend(room, 1))
    with nogil:
        push(ends, 0)
        for row in range(count):
            for number in range(room.size):
                write_cell(out, <Part*>room.data + number, row)
            push(ends, out.size)
    return ByteStrings(out.array(), ends.array())


def decoded(texts):
    """An array of str. Equal neighbours, such as a read's name on each of its rows, share one."""
    cdef object[::1] strings = np.empty(len(texts.starts), object)
    cdef Part part
    cdef int64_t row, start = -1, end = -1
    if len(strings):
        describe(texts, len(strings), &part)
    for row in range(len(strings)):
        if part.starts[row] != start or part.ends[row] != end:
            start, end = part.starts[row], part.ends[row]
            text = PyUnicode_DecodeUTF8(<char*>part.text + start, end - start, "surrogateescape")
        strings[row] = text
    return strings.base


cdef int describe(source, int64_t count, Part* part) except -1:
    cdef const uint8_t[::1] text
    cdef const double[::1] decimals
    if isinstance(source, bytes):
        part.kind, part.text, part.size = CONSTANT, <bytes>source, len(source)
    elif not isinstance(source, np.ndarray):
        text, starts, ends = source
        if starts.min() < 0 or ends.max() > len(text) or (starts > ends).any():
            raise ValueError("a text lies outside its data")
        part.kind, part.text = TEXTS, &text[0] if len(text) else <const uint8_t*>b""
        part.starts, part.ends = column_of(starts, count), column_of(ends, count)
    elif source.dtype == np.float64 and len(source) == count:
        decimals = source
        part.kind, part.decimals = DECIMALS, &decimals[0]
    else:
        part.kind, part.starts = INTEGERS, column_of(source, count)
    return 0


cdef const int64_t* column_of(const int64_t[::1] column, int64_t count) except NULL:
    if len(column) != count:
        raise ValueError("the columns differ in length")
    return &column[0]


cdef inline int write_cell(Vector out, const Part* part, int64_t row) except -1 nogil:
    if part.kind == CONSTANT:
        return write_bytes(out, part.text, part.size)
    if part.kind == TEXTS:
        return write_bytes(out, part.text + part.starts[row], part.ends[row] - part.starts[row])
    if part.kind == DECIMALS:
        return write_millionths(out, llround(part.decimals[row] * MILLION))
    return write_letter(out, c".") if part.starts[row] < 0 else write_number(out, part.starts[row])


cdef inline int write_millionths(Vector out, int64_t millionths) except -1 nogil:
    cdef char* point = put_number(<char*>reserve(out, 2 * NUMBER_ROOM), millionths // MILLION)
    cdef char* end = point
    if millionths % MILLION:
        end = put_number(point, MILLION + millionths % MILLION)  # its first digit makes the point
        point[0] = c"."
        while (end - 1)[0] == c"0":
            end -= 1
    return keep_until(out, end)
