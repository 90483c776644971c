# Word-level primitives. The compiler's built-ins need no flags beyond the platform's baseline.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy


cdef extern from *:
    ctypedef unsigned long long uint128 "unsigned __int128"
    enum: _STRICT_ORDER "__ATOMIC_SEQ_CST"
    void _prefetch "__builtin_prefetch"(const void* address) noexcept nogil
    void _compiler_fence "__atomic_signal_fence"(int order) noexcept nogil
    uint64_t swapped_bytes "__builtin_bswap64"(uint64_t word) noexcept nogil
    int trailing_zeros "__builtin_ctzll"(unsigned long long word) noexcept nogil
    int leading_zeros "__builtin_clzll"(unsigned long long word) noexcept nogil


cdef inline void prefetch(const void* address) noexcept nogil:
    """GCC drops calls of a function that only prefetches. The fence, no instruction, stops that."""
    _prefetch(address)
    _compiler_fence(_STRICT_ORDER)


cdef inline uint64_t load_word(const void* address) noexcept nogil:
    cdef uint64_t word
    memcpy(&word, address, 8)
    return word


cdef inline uint64_t scramble(uint64_t word) noexcept nogil:
    """A hash whose high and low bits both depend on the whole word."""
    cdef uint128 product = <uint128>(word ^ 0x2D358DCCAA6C78A5ULL) * 0x9E3779B97F4A7C15ULL
    return <uint64_t>(product >> 64) ^ <uint64_t>product


cdef inline int64_t scaled(uint64_t hashed, int64_t size) noexcept nogil:
    """Map a hash to 0 .. size - 1 without dividing."""
    return <int64_t>((<uint128>hashed * <uint64_t>size) >> 64)


cdef inline int64_t count_ones(uint64_t word) noexcept nogil:
    """The baseline has no instruction for it, and the compiler's substitute is a call."""
    word -= word >> 1 & 0x5555555555555555ULL
    word = (word & 0x3333333333333333ULL) + (word >> 2 & 0x3333333333333333ULL)
    return ((word + (word >> 4)) & 0x0F0F0F0F0F0F0F0FULL) * 0x0101010101010101ULL >> 56
