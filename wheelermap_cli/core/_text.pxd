# Writes text. A `write_` function appends to a vector of bytes. A `put_` function is faster: it
# writes at an address where the caller has reserved room, and returns the address that follows.

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, strlen

from wheelermap_cli.core._bits cimport trailing_zeros
from wheelermap_cli.core._vector cimport Vector, extend, reserve


cdef enum:
    NUMBER_ROOM = 24  # for any number with a tab before it


cdef inline char* put_bytes(char* at, const void* text, int64_t size) noexcept nogil:
    memcpy(at, text, size)
    return at + size


cdef inline char* put_string(char* at, const char* text) noexcept nogil:
    return put_bytes(at, text, strlen(text))


cdef inline char* put_digits(char* at, uint64_t number, bint padded) noexcept nogil:
    """A number of up to eight digits, all worked out at once in a word, with no branch.

    The word holds two halves of four digits, then four pairs, then a digit in each byte.
    """
    cdef uint64_t upper = number // 10000
    cdef uint64_t word = upper | (number - 10000 * upper) << 32
    upper = word * 10486 >> 20 & 0x0000007F0000007FULL  # each half divided by 100
    word = upper | (word - 100 * upper) << 16
    upper = word * 103 >> 10 & 0x000F000F000F000FULL  # each pair divided by 10
    word = upper | (word - 10 * upper) << 8
    cdef int zeros = 0 if padded else trailing_zeros(word | 1ULL << 56) >> 3
    word = (word + 0x3030303030303030ULL) >> 8 * zeros
    return put_bytes(at, &word, 8) - zeros


cdef inline char* put_number(char* at, int64_t number) noexcept nogil:
    cdef uint64_t rest = number, group = 100_000_000
    if rest < group:
        return put_digits(at, rest, False)
    if number < 0:
        at, rest = put_string(at, "-"), -rest
    if rest >= group * group:
        at = put_digits(at, rest // (group * group), False)
    if rest >= group:
        at = put_digits(at, rest // group % group, rest >= group * group)
    return put_digits(at, rest % group, rest >= group)


cdef inline char* put_field(char* at, int64_t number) noexcept nogil:
    """A tab and the number."""
    return put_number(put_string(at, "\t"), number)


cdef inline int keep_until(Vector out, const char* end) noexcept nogil:
    """Take what was put into reserved room."""
    out.size = end - out.data
    return 0


cdef inline int write_bytes(Vector out, const void* text, int64_t size) except -1 nogil:
    memcpy(extend(out, size), text, size)
    return 0


cdef inline int write_string(Vector out, const char* text) except -1 nogil:
    return write_bytes(out, text, strlen(text))


cdef inline int write_letter(Vector out, char letter) except -1 nogil:
    (<char*>extend(out, 1))[0] = letter
    return 0


cdef inline int write_number(Vector out, int64_t number) except -1 nogil:
    return keep_until(out, put_number(<char*>reserve(out, NUMBER_ROOM), number))


cdef inline int write_field(Vector out, int64_t number) except -1 nogil:
    return keep_until(out, put_field(<char*>reserve(out, NUMBER_ROOM), number))
