"""Reads, coded and laid end to end: the paper's P. Kernels address a batch by offsets into it."""

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memcpy

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._bytes cimport translate
from wheelermap_cli.index.text._fingerprint cimport multiply_add, power

import numpy as np

cdef int64_t HASHING_COST = 16  # hashing a letter takes as long as comparing this many


cdef enum:
    BLOCK = 64  # letters; the compiler turns a loop of fixed length into vector instructions
    PACKED_BLOCK = BLOCK >> 2
    PADDING = BLOCK


cdef class Pattern:
    def __init__(self, sequences, const uint8_t[::1] code_table):
        cdef const uint8_t[::1] raw = sequences.data
        cdef const int64_t[::1] starts = sequences.starts
        if (
            len(code_table) != 256 or np.max(code_table) > OTHER
            or len(starts) == 0 or starts[0] != 0 or starts[len(starts) - 1] != len(raw)
            or (np.diff(starts) < 0).any()
        ):
            raise ValueError("the sequences do not fit their starts")
        self.size, self.read_count = len(raw), len(starts) - 1
        cdef uint8_t[::1] codes = np.empty(self.size + PADDING, np.uint8)
        cdef uint8_t[::1] packed = np.zeros(self.size // 4 + 2 * PADDING, np.uint8)
        codes[self.size:] = OTHER
        self.memory = codes, packed, starts
        self.letters, self.packed, self.read_starts = &codes[0], &packed[PADDING], &starts[0]
        self.letters_before_hashing = HASHING_COST * self.size
        if self.size:
            with nogil:
                translate(&raw[0], self.size, &code_table[0], &codes[0])
                pack(self.letters, self.size, &packed[PADDING])

    cdef int fingerprint_prefixes(self, uint64_t base) except -1 nogil:
        cdef int64_t index
        with gil:
            self.prefixes = np.zeros(self.size + 1, np.uint64)
            self.low_powers = np.ones(1 << LOW_POWER_BITS, np.uint64)
            self.high_powers = np.ones((self.size >> LOW_POWER_BITS) + 1, np.uint64)
        for index in range(1, self.low_powers.shape[0]):
            self.low_powers[index] = multiply_add(self.low_powers[index - 1], base, 0)
        for index in range(1, self.high_powers.shape[0]):
            self.high_powers[index] = power(base, index << LOW_POWER_BITS)
        for index in range(self.size):
            self.prefixes[index + 1] = multiply_add(
                self.prefixes[index], base, self.letters[index] + 1
            )
        self.fingerprinted = True
        return 0


cdef void pack(const uint8_t* codes, int64_t size, uint8_t* packed) noexcept nogil:
    """In whole blocks, so both need their padding."""
    cdef uint32_t[PACKED_BLOCK] words
    cdef uint32_t word
    cdef int64_t block
    cdef int index
    for block in range((size + BLOCK - 1) // BLOCK):
        memcpy(words, codes + BLOCK * block, BLOCK)
        for index in range(PACKED_BLOCK):
            word = words[index] & 0x03030303U
            word |= word >> 6
            packed[PACKED_BLOCK * block + index] = <uint8_t>(word | word >> 12)
