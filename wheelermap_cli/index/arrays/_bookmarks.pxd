cimport cython
from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.arrays._layers cimport Cursor, Layers


cdef enum:
    BOOKMARKS = 128
    STRETCH_BITS = 13  # so many positions share a slot
    SLOT_BITS = 11


@cython.final
cdef class Bookmarks:
    cdef Vector room
    cdef Cursor* cursors
    cdef PyObject* grammars[BOOKMARKS]  # of each cursor
    cdef uint8_t[1 << SLOT_BITS] latest  # the cursor that was put in each slot
    cdef int64_t oldest

    cdef Cursor* seek(self, Layers grammar, int64_t position) noexcept nogil
    cdef Cursor* seek_all(
        self, Layers grammar, const int64_t* positions, int64_t count
    ) noexcept nogil


cdef inline Cursor* cursor_at(
    Bookmarks bookmarks, Layers grammar, int64_t position, Cursor* spare
) noexcept nogil:
    """On the terminal or gap there. Without bookmarks, that is `spare`. The caller may move it."""
    if bookmarks is not None:
        return bookmarks.seek(grammar, position)
    grammar.seek(spare, &position, 1)
    return spare
