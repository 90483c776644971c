"""A read as the kernels take it: its letters as codes, and the scores that suit its length."""

from libc.stdint cimport int64_t, uint8_t

from wheelermap_cli.core._bytes cimport translate

from wheelermap_cli.core import alphabet
from wheelermap_cli.mapping import tuning

cdef int64_t LONGEST_SHORT_READ = tuning.LONGEST_SHORT_READ
cdef Scoring SHORT_SCORES = tuning.SHORT_SCORES._asdict()
cdef Scoring LONG_SCORES = tuning.LONG_SCORES._asdict()
cdef uint8_t[256] LETTER_CODES = alphabet.LETTER_CODES.tolist()


cdef Scoring scoring_for(int64_t length) noexcept nogil:
    cdef Scoring scoring = SHORT_SCORES if length <= LONGEST_SHORT_READ else LONG_SCORES
    scoring.least = min(scoring.least, length)
    return scoring


cdef Read coded_read(
    int64_t number, const uint8_t* letters, int64_t length, uint8_t* codes
) noexcept nogil:
    """`codes` is room for its letters."""
    translate(letters, length, LETTER_CODES, codes)
    return Read(number, codes, length, length > LONGEST_SHORT_READ, scoring_for(length))
