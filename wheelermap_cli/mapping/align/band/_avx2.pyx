"""Fills a band 16 cells at a time. Import it only if the processor has AVX2."""

from libc.stdint cimport int64_t, uint8_t, uint16_t

from wheelermap_cli.mapping.align.band._plain cimport NO_LETTER, Band, Form, Weights

ctypedef uint16_t Cell

cdef enum:
    LANES = 16
    ZERO = 1 << 15
    LAST_OF_EACH_HALF = 0x0F0E  # the bytes of its eighth cell
    LOW_HALF_UP = 0x08  # with zeros below it
    MIDDLE_HALVES = 0x21

cdef extern from "<immintrin.h>" nogil:
    ctypedef struct Lanes "__m256i":
        pass
    ctypedef struct Half "__m128i":
        pass
    Lanes everywhere "_mm256_set1_epi16"(short value)
    Lanes plus "_mm256_add_epi16"(Lanes one, Lanes other)
    Lanes minus "_mm256_subs_epu16"(Lanes one, Lanes other)
    Lanes larger "_mm256_max_epu16"(Lanes one, Lanes other)
    Cell first_of "_mm256_cvtsi256_si32"(Lanes lanes)
    Lanes _mm256_loadu_si256(const Lanes* source)
    Half _mm_loadu_si128(const Half* source)
    void _mm256_storeu_si256(Lanes* target, Lanes lanes)
    Lanes _mm256_slli_si256(Lanes lanes, int size)
    Lanes _mm256_shuffle_epi8(Lanes lanes, Lanes choice)
    Lanes _mm256_permute2x128_si256(Lanes one, Lanes other, int choice)
    Lanes _mm256_alignr_epi8(Lanes high, Lanes low, int size)
    Lanes _mm256_cvtepu8_epi16(Half letters)
    Lanes _mm256_cmpeq_epi16(Lanes one, Lanes other)
    Lanes _mm256_and_si256(Lanes one, Lanes other)

include "_fill.pxi"


cdef class Avx2(Form):
    def __cinit__(self):
        self.cell_size, self.zero = sizeof(Cell), ZERO

    cdef void fill(self, Band* band) noexcept nogil:
        fill_band(band)


cdef inline Lanes load(const Cell* cells) noexcept nogil:
    return _mm256_loadu_si256(<const Lanes*>cells)


cdef inline void store(Cell* cells, Lanes lanes) noexcept nogil:
    _mm256_storeu_si256(<Lanes*>cells, lanes)


cdef inline Lanes last_of_each_half(Lanes lanes) noexcept nogil:
    return _mm256_shuffle_epi8(lanes, everywhere(LAST_OF_EACH_HALF))


cdef inline Lanes last_everywhere(Lanes lanes) noexcept nogil:
    lanes = last_of_each_half(lanes)
    return _mm256_permute2x128_si256(lanes, lanes, 0x11)


cdef inline Lanes one_lane_on(Lanes lanes, Lanes following) noexcept nogil:
    return _mm256_alignr_epi8(_mm256_permute2x128_si256(lanes, following, MIDDLE_HALVES), lanes, 2)


cdef inline Lanes running_max(Lanes lanes) noexcept nogil:
    """Shifts stay within a half, so the low half's maximum is handed up at the end."""
    lanes = larger(lanes, _mm256_slli_si256(lanes, 2))
    lanes = larger(lanes, _mm256_slli_si256(lanes, 4))
    lanes = larger(lanes, _mm256_slli_si256(lanes, 8))
    return larger(lanes, _mm256_permute2x128_si256(last_of_each_half(lanes), lanes, LOW_HALF_UP))


cdef inline Lanes where_equal(const uint8_t* letters, Lanes letter, Lanes value) noexcept nogil:
    cdef Lanes own = _mm256_cvtepu8_epi16(_mm_loadu_si128(<const Half*>letters))
    return _mm256_and_si256(_mm256_cmpeq_epi16(own, letter), value)
