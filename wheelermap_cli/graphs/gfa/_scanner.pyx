"""The parts of a GFA that come by the million: S lines, L lines and steps.

A name may be used before its line, so names become *symbols*, numbered as they appear, and a
step is twice its symbol plus one if reversed. A fault is a ValueError that gives only the cause.
"""

from libc.stdint cimport int64_t, uint8_t, uint32_t
from libc.string cimport memchr

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._interner cimport Interner
from wheelermap_cli.core._vector cimport Vector, extend, push

import numpy as np

ctypedef const uint8_t* Text

cdef struct Field:
    Text start
    int64_t length

cdef enum:
    LINK_FIELDS = 6

cdef int64_t LONGEST_OVERLAP = 1LL << 56  # keeps sums from overflowing


cdef int fail(const char* cause, Text found=NULL, int64_t length=0) except -1 nogil:
    with gil:
        shown = repr(found[:min(length, 40)])[1:] if found else ""
        raise ValueError(cause.decode() + shown)


cdef inline bint is_blank(uint8_t letter) noexcept nogil:
    return letter == c" " or letter == c"\t" or letter == c"\r"


cdef inline bint is_digit(uint8_t letter) noexcept nogil:
    return c"0" <= letter <= c"9"


cdef inline bint is_sign(uint8_t letter) noexcept nogil:
    return letter == c"+" or letter == c"-"


cdef inline bint is_arrow(uint8_t letter) noexcept nogil:
    return letter == c">" or letter == c"<"


cdef inline bint is_absent(Field field) noexcept nogil:
    return field.length == 0 or (field.length == 1 and field.start[0] == c"*")


cdef int split(Text at, Text end, Field* fields, int wanted) noexcept nogil:
    """Find up to `wanted` tab-separated fields, and return how many there are."""
    cdef int count = 0
    cdef Text tab
    while count < wanted:
        tab = <Text>memchr(at, c"\t", end - at)
        fields[count] = Field(at, (tab if tab else end) - at)
        count += 1
        if not tab:
            break
        at = tab + 1
    return count


cdef int overlaps(Field cigar) except -1 nogil:
    """Whether a link's overlap is real: 5M is; 0M and * are not."""
    cdef int64_t at
    cdef bint real = False
    if is_absent(cigar):
        return False
    if not is_digit(cigar.start[0]) or is_digit(cigar.start[cigar.length - 1]):
        fail("expected an overlap such as 0M or *, found ", cigar.start, cigar.length)
    for at in range(cigar.length):
        real |= c"1" <= cigar.start[at] <= c"9"
    return real


def survey_overlaps(const uint8_t[::1] column):
    """Of a P line's last column: its entries, the first that overlaps or -1, and all their lengths.

    `*,0M,4M,9J,2M` gives 5, 2 and 6: a jump's distance is no overlap.
    """
    cdef int64_t at, number = 0, entry = 0, first_overlap = -1, total = 0
    cdef bint is_cigar = True
    with nogil:
        for at in range(column.shape[0]):
            if is_digit(column[at]):
                number = min(10 * number + column[at] - c"0", LONGEST_OVERLAP)
                continue
            if column[at] == c",":
                entry += 1
                is_cigar = True
            elif column[at] not in b"MIDNSHPX=":
                is_cigar = False
            elif is_cigar and number:
                total = min(total + number, LONGEST_OVERLAP)
                first_overlap = entry if first_overlap < 0 else first_overlap
            number = 0
    return entry + 1, first_overlap, total


cdef class GfaScanner:
    """`codes` gives each byte's code in a sequence, or more than OTHER if it has no place there."""

    cdef readonly Interner symbols
    cdef readonly Vector bases, segment_starts, segment_symbols, segment_lines
    cdef readonly Vector overlapping  # triples: from step, to step, line
    cdef readonly int64_t line, unknown_lines
    cdef const uint8_t[::1] codes
    cdef int64_t max_symbols

    def __init__(self, const uint8_t[::1] codes, int64_t max_symbols):
        self.symbols = Interner()
        self.max_symbols = max_symbols
        self.codes = codes
        self.bases = Vector(np.uint8)
        self.segment_starts = Vector(np.int64)
        self.segment_symbols = Vector(np.int64)
        self.segment_lines = Vector(np.int64)
        self.overlapping = Vector(np.int64)
        push(self.segment_starts, 0)

    def scan(self, const uint8_t[::1] block, int64_t offset):
        """Take in lines up to the next H, J, P, Q, W or Z line, which is the caller's to read.

        Returns that line without outer blanks, or None, and the offset after it.
        """
        cdef Text first = &block[0]
        cdef Text end = first + len(block)
        cdef Text following = first + offset
        cdef Text start = NULL, stop = NULL, newline
        cdef bint for_caller = False
        with nogil:
            while following < end and not for_caller:
                self.line += 1
                start = following
                newline = <Text>memchr(start, c"\n", end - start)
                stop = newline if newline else end
                following = newline + 1 if newline else end
                while start < stop and is_blank((stop - 1)[0]):
                    stop -= 1
                while start < stop and is_blank(start[0]):
                    start += 1
                if start < stop and start[0] != c"#":
                    for_caller = self.take_line(start, stop, newline != NULL)
        return (start[:stop - start] if for_caller else None), following - first

    cdef int take_line(self, Text start, Text stop, bint has_newline) except -1 nogil:
        cdef uint8_t kind = start[0]
        if kind not in b"SLHJPQWZ" or (stop - start > 1 and not is_blank(start[1])):
            self.unknown_lines += 1
        elif stop - start > 1 and start[1] != c"\t":
            fail("expected tabs between the fields, found ", start, stop - start)
        elif kind == c"S":
            self.take_segment(start, stop)
        elif kind == c"L":
            self.take_link(start, stop, has_newline)
        else:
            return True
        return False

    cdef int take_segment(self, Text start, Text stop) except -1 nogil:
        cdef Field[3] fields
        if split(start, stop, fields, 3) < 3 or not fields[1].length:
            fail("an S line needs a name and a sequence")
        if not is_absent(fields[2]):
            self.take_sequence(fields[2])
        push(self.segment_symbols, self.symbol(fields[1].start, fields[1].length))
        push(self.segment_starts, self.bases.size)
        push(self.segment_lines, self.line)
        return 0

    cdef int take_sequence(self, Field sequence) except -1 nogil:
        cdef uint8_t* bases = <uint8_t*>extend(self.bases, sequence.length)
        cdef const uint8_t* codes = &self.codes[0]
        cdef int64_t at
        for at in range(sequence.length):
            bases[at] = codes[sequence.start[at]]
            if bases[at] > OTHER:
                fail("expected bases, found ", sequence.start + at, sequence.length - at)
        return 0

    cdef int take_link(self, Text start, Text stop, bint has_newline) except -1 nogil:
        cdef Field[LINK_FIELDS] fields
        cdef int side, count = split(start, stop, fields, LINK_FIELDS)
        cdef Field name, sign
        if count < LINK_FIELDS - has_newline:
            fail("an L line needs two segments, their orientations and an overlap")
        cdef bint real = count == LINK_FIELDS and overlaps(fields[5])
        for side in range(2):
            name, sign = fields[1 + 2 * side], fields[2 + 2 * side]
            if not name.length or sign.length != 1 or not is_sign(sign.start[0]):
                fail("expected a segment and + or - twice, found ", start, stop - start)
            if real:
                push(self.overlapping, self.step(name.start, name.length, sign.start[0] == c"-"))
        if real:
            push(self.overlapping, self.line)
        return 0

    def symbol_of(self, bytes name):
        return self.symbol(name, len(name))

    cdef inline int64_t symbol(self, Text name, int64_t length) except -1 nogil:
        cdef int64_t number = self.symbols.look_up(name, length)
        if number == self.max_symbols:
            with gil:
                raise ValueError(f"the graph has more than {number:,} segments, the limit")
        return number

    cdef inline int64_t step(self, Text name, int64_t length, bint reverse) except -1 nogil:
        return 2 * self.symbol(name, length) + reverse

    def read_path(self, const uint8_t[::1] text, Vector steps, Vector walk_ends):
        """Append the steps of `1+,2-;3+` and, at each jump and at the end, where they stop."""
        cdef Text at = &text[0]
        cdef Text end = at + len(text)
        cdef Text name
        cdef uint32_t step
        with nogil:
            while True:
                name = at
                # A name may hold commas and signs, only not a sign before a comma.
                while at < end and not (is_sign(at[0]) and (at + 1 == end or at[1] in b",;")):
                    at += 1
                if at == end or at == name:
                    fail("expected a step such as 12+, found ", name, end - name)
                step = self.step(name, at - name, at[0] == c"-")
                (<uint32_t*>extend(steps, 1))[0] = step
                if at + 1 == end or at[1] == c";":
                    push(walk_ends, steps.size)
                if at + 1 == end:
                    break
                at += 2

    def read_walk(self, const uint8_t[::1] text, Vector steps, Vector walk_ends):
        """Append the steps of `>1<2`, and where they stop."""
        cdef Text at = &text[0]
        cdef Text end = at + len(text)
        cdef Text arrow
        cdef uint32_t step
        with nogil:
            while at < end:
                arrow = at
                at += 1
                while at < end and not is_arrow(at[0]):
                    at += 1
                if not is_arrow(arrow[0]) or at == arrow + 1:
                    fail("expected a step such as >12, found ", arrow, end - arrow)
                step = self.step(arrow + 1, at - arrow - 1, arrow[0] == c"<")
                (<uint32_t*>extend(steps, 1))[0] = step
            push(walk_ends, steps.size)
