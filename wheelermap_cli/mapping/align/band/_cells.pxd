# Has a form fill a band, and reads the scores back, whatever the size of the form's cells.

from libc.stdint cimport int64_t, uint16_t, uint32_t

from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.mapping.align.band._plain cimport Band, Form


cdef enum:
    CACHE_LINE = 64  # bytes


cdef inline int fill_with(Form form, Band* band, Vector room) except -1 nogil:
    cdef char* cells = <char*>reserve(
        room, (band.last_row + 4) * band.width * form.cell_size + CACHE_LINE
    )
    band.cells = cells + -<size_t>cells % CACHE_LINE
    band.is_narrow, band.zero = form.cell_size == 2, 0 if band.is_local else form.zero
    form.fill(band)
    return 0


cdef inline int64_t score_at(const Band* band, int64_t row, int64_t lane) noexcept nogil:
    cdef int64_t cell = (row + 3) * band.width + lane
    if band.is_narrow:
        return (<uint16_t*>band.cells)[cell] - band.zero
    return (<uint32_t*>band.cells)[cell] - band.zero


cdef inline int64_t best_of_lane(const Band* band, int64_t lane) noexcept nogil:
    """Of a local band."""
    return score_at(band, -1, lane)
