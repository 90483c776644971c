# Karp-Rabin fingerprints modulo the prime 2^61 - 1. Letters c1 .. ck, coded 0 to 3, give
# (c1 + 1) * base^(k-1) + ... + (ck + 1).

from libc.stdint cimport uint64_t

from wheelermap_cli.core._bits cimport uint128


cdef inline uint64_t modulus() noexcept nogil:
    return (1ULL << 61) - 1


cdef inline uint64_t multiply_add(uint64_t left, uint64_t right, uint64_t term) noexcept nogil:
    cdef uint128 wide = <uint128>left * right + term
    cdef uint64_t folded = (<uint64_t>wide & modulus()) + <uint64_t>(wide >> 61)
    return folded - modulus() if folded >= modulus() else folded


cdef inline uint64_t power(uint64_t base, uint64_t exponent) noexcept nogil:
    cdef uint64_t result = 1
    while exponent:
        if exponent & 1:
            result = multiply_add(result, base, 0)
        base = multiply_add(base, base, 0)
        exponent >>= 1
    return result
