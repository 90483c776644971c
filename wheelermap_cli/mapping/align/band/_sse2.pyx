"""Fills a band 8 cells at a time, with instructions that every x86-64 processor has."""

from libc.stdint cimport int64_t, uint8_t, uint16_t

from wheelermap_cli.mapping.align.band._plain cimport NO_LETTER, Band, Form, Weights

ctypedef uint16_t Cell

cdef enum:
    LANES = 8
    ZERO = 1 << 15

cdef extern from "<emmintrin.h>" nogil:
    ctypedef struct Lanes "__m128i":
        pass
    Lanes everywhere "_mm_set1_epi16"(short value)
    Lanes plus "_mm_add_epi16"(Lanes one, Lanes other)
    Lanes minus "_mm_subs_epu16"(Lanes one, Lanes other)
    Lanes _mm_loadu_si128(const Lanes* source)
    Lanes _mm_loadl_epi64(const Lanes* source)
    void _mm_storeu_si128(Lanes* target, Lanes lanes)
    Cell first_of "_mm_cvtsi128_si32"(Lanes lanes)
    Lanes _mm_slli_si128(Lanes lanes, int size)
    Lanes _mm_srli_si128(Lanes lanes, int size)
    Lanes _mm_shufflehi_epi16(Lanes lanes, int choice)
    Lanes _mm_shuffle_epi32(Lanes lanes, int choice)
    Lanes _mm_unpacklo_epi8(Lanes low, Lanes high)
    Lanes _mm_cmpeq_epi16(Lanes one, Lanes other)
    Lanes _mm_and_si128(Lanes one, Lanes other)
    bint __builtin_cpu_supports(const char* feature)
    const char* AVX2 '"avx2"'

include "_fill.pxi"


def has_avx2():
    """Asked here, because no code of a kernel that is compiled for AVX2 may run without it."""
    return __builtin_cpu_supports(AVX2)


cdef class Sse2(Form):
    def __cinit__(self):
        self.cell_size, self.zero = sizeof(Cell), ZERO

    cdef void fill(self, Band* band) noexcept nogil:
        fill_band(band)


cdef inline Lanes load(const Cell* cells) noexcept nogil:
    return _mm_loadu_si128(<const Lanes*>cells)


cdef inline void store(Cell* cells, Lanes lanes) noexcept nogil:
    _mm_storeu_si128(<Lanes*>cells, lanes)


cdef inline Lanes last_everywhere(Lanes lanes) noexcept nogil:
    return _mm_shuffle_epi32(_mm_shufflehi_epi16(lanes, 0xFF), 0xFF)


cdef inline Lanes larger(Lanes one, Lanes other) noexcept nogil:
    return plus(minus(one, other), other)


cdef inline Lanes one_lane_on(Lanes lanes, Lanes following) noexcept nogil:
    return plus(_mm_srli_si128(lanes, 2), _mm_slli_si128(following, 14))


cdef inline Lanes running_max(Lanes lanes) noexcept nogil:
    lanes = larger(lanes, _mm_slli_si128(lanes, 2))
    lanes = larger(lanes, _mm_slli_si128(lanes, 4))
    return larger(lanes, _mm_slli_si128(lanes, 8))


cdef inline Lanes where_equal(const uint8_t* letters, Lanes letter, Lanes value) noexcept nogil:
    cdef Lanes own = _mm_unpacklo_epi8(_mm_loadl_epi64(<const Lanes*>letters), everywhere(0))
    return _mm_and_si128(_mm_cmpeq_epi16(own, letter), value)
