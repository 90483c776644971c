"""Fills a band a cell at a time. It runs anywhere, and has room for the scores of any problem."""

from libc.stdint cimport int64_t, uint8_t, uint32_t

ctypedef uint32_t Cell
ctypedef uint32_t Lanes

cdef enum:
    LANES = 1
    ZERO = 1 << 30

include "_fill.pxi"


cdef class Form:
    """A way to fill a band. The others are subclasses, and must find the same scores."""

    def __cinit__(self):
        self.cell_size, self.zero = sizeof(Cell), ZERO

    cdef void fill(self, Band* band) noexcept nogil:
        fill_band(band)


cdef inline Lanes load(const Cell* cells) noexcept nogil:
    return cells[0]


cdef inline void store(Cell* cells, Lanes lanes) noexcept nogil:
    cells[0] = lanes


cdef inline Lanes everywhere(int value) noexcept nogil:
    return value


cdef inline Lanes last_everywhere(Lanes lanes) noexcept nogil:
    return lanes


cdef inline Cell first_of(Lanes lanes) noexcept nogil:
    return lanes


cdef inline Lanes plus(Lanes one, Lanes other) noexcept nogil:
    return one + other


cdef inline Lanes minus(Lanes one, Lanes other) noexcept nogil:
    return max(one, other) - other


cdef inline Lanes larger(Lanes one, Lanes other) noexcept nogil:
    return max(one, other)


cdef inline Lanes one_lane_on(Lanes lanes, Lanes following) noexcept nogil:
    return following


cdef inline Lanes running_max(Lanes lanes) noexcept nogil:
    return lanes


cdef inline Lanes where_equal(const uint8_t* letters, Lanes letter, Lanes value) noexcept nogil:
    return (letters[0] == letter) * value
