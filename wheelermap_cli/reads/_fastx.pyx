"""Takes the names, comments, bases and qualities from FASTQ or FASTA text.

It can stop and resume at any byte, so no line need fit a buffer: fed "@a x\\nAC" and then
"GT\\n+\\nIIII\\n", it gives the read a, ACGT. A clean record of four lines takes a short cut.
"""

from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memchr, memcpy, memset

from wheelermap_cli.core._text cimport write_bytes
from wheelermap_cli.core._vector cimport extend, reserve
from wheelermap_cli.reads._parser cimport Parser, read_length

from wheelermap_cli.reads._parser import ParseError

cdef enum:
    LINE_FEED = 10
    CARRIAGE_RETURN = 13
    SPACE = 32
    LANES = 16

cdef enum Expecting:  # what the next line that is not blank may be
    HEADER
    SEQUENCE  # or what ends one: a '+' line, or in FASTA a header
    QUALITIES

cdef enum Field:  # where in a line the parser is
    LINE_START
    NAME
    COMMENT
    COMMENT_END  # after a carriage return
    BASES
    SCORES

cdef enum Fault:
    NO_HEADER
    NO_NAME
    LONG_NAME
    CONTROL_IN_NAME
    LONE_CARRIAGE_RETURN
    ZERO_IN_COMMENT
    NOT_A_BASE
    NO_PLUS_LINE
    LONG_READ
    NOT_A_SCORE
    WRONG_SCORE_COUNT
    CUT_RECORD


cdef inline bint is_blank(uint8_t byte) noexcept nogil:
    return byte == SPACE or 9 <= byte <= CARRIAGE_RETURN


cdef inline bint is_lead_in(uint8_t byte) noexcept nogil:
    """A blank, or part of the byte-order mark that `cat` leaves between two files."""
    return is_blank(byte) or byte == 0xEF or byte == 0xBB or byte == 0xBF


cdef inline bint is_base(uint8_t byte) noexcept nogil:
    """A letter, or a mark for a gap or an unknown base."""
    return c"a" <= (byte | 0x20) <= c"z" or byte in b"-.*=?"


cdef inline const uint8_t* line_end(const uint8_t* text, const uint8_t* end) noexcept nogil:
    cdef const uint8_t* found = <const uint8_t*>memchr(text, LINE_FEED, end - text)
    return found if found else end


cdef inline const uint8_t* next_line(const uint8_t* text, const uint8_t* end) noexcept nogil:
    text = line_end(text, end)
    return text + (text < end)


cdef inline bint is_score(uint8_t byte) noexcept nogil:
    return <uint8_t>(byte - c"!") <= c"~" - c"!"


cdef inline bint all_scores(const uint8_t* text, int64_t length) noexcept nogil:
    return all_within(text, length, 0, c"!", c"~")


cdef inline bint all_letters(const uint8_t* text, int64_t length) noexcept nogil:
    return all_within(text, length, 0x20, c"a", c"z")


cdef inline bint all_within(
    const uint8_t* text, int64_t length, uint8_t set_bits, uint8_t least, uint8_t most
) noexcept nogil:
    """False too for fewer than LANES bytes. It has a shape that compilers make vector code of."""
    cdef uint8_t[LANES] highest
    cdef uint8_t rank, worst = 0
    cdef const uint8_t* group
    cdef int64_t lane, place = 0
    if length < LANES:
        return False
    memset(highest, 0, LANES)
    while place < length:
        group = text + min(place, length - LANES)
        for lane in range(LANES):
            rank = (group[lane] | set_bits) - least
            highest[lane] = max(highest[lane], rank)
        place += LANES
    for lane in range(LANES):
        worst = max(worst, highest[lane])
    return worst <= most - least


def guess_fasta_start(const uint8_t[::1] text):
    """Where the first line that starts with '>' does, or -1."""
    return find_header(text, c">")


def guess_fastq_start(const uint8_t[::1] text):
    """Where a record seems to start, or -1: at an '@' line whose second next is a '+' line.

    Qualities may start with '@' too, but two lines after those come bases.
    """
    return find_header(text, c"@")


cdef int64_t find_header(const uint8_t[::1] text, uint8_t marker) noexcept:
    if not text.shape[0]:
        return -1
    cdef const uint8_t* end = &text[0] + text.shape[0]
    cdef const uint8_t* line = &text[0]
    cdef const uint8_t* third
    with nogil:
        while (line := next_line(line, end)) < end:
            if line[0] == marker:
                third = next_line(next_line(line, end), end)
                if marker == c">" or (third < end and third[0] == c"+"):
                    break
    return line - &text[0] if line < end else -1


cdef class FastxParser(Parser):
    cdef int64_t max_name_length
    cdef int64_t line, sequence_lines, scores, trailing_blanks
    cdef uint8_t marker  # '@' or '>', once the first header has shown the format
    cdef bint keeps_comments
    cdef Expecting expecting
    cdef Field field

    def __init__(self, rules):
        super().__init__(rules)
        self.max_name_length = rules.max_name_length
        self.keeps_comments = rules.keeps_comments
        self.line = 1
        self.expecting = HEADER
        self.field = LINE_START

    def hand_over(self, FastxParser successor):
        if self.field != LINE_START or self.marker != successor.marker:
            return None
        if self.expecting == SEQUENCE and self.marker == c">":
            self.end_record()
        if self.expecting != HEADER:
            return None
        successor.line += self.line - 1
        successor.record += self.record
        return self.whole_reads()

    def finish(self):
        """Say that the input has ended."""
        if self.field == NAME:
            self.end_name()
        if self.expecting == SEQUENCE and self.marker == c">":
            self.end_record()
        elif self.expecting == QUALITIES and self.scores >= read_length(self):
            self.end_scores()
        elif self.expecting != HEADER:
            self.line -= self.field == LINE_START
            self.refuse(CUT_RECORD, 0)

    cdef int parse(self, const uint8_t* place, const uint8_t* end) except -1 nogil:
        cdef const uint8_t* stop
        cdef int64_t size
        while place < end:
            if self.field == LINE_START:
                if self.expecting == HEADER and (size := self.plain_record(place, end)):
                    place += size
                elif is_lead_in(place[0]):
                    self.line += place[0] == LINE_FEED
                    place += 1
                else:
                    place += self.begin_line(place[0])
                continue
            stop = line_end(place, end)
            self.continue_line(place, stop)
            if stop == end:
                break
            self.end_line()
            place = stop + 1
        return 0

    cdef inline int64_t plain_record(self, const uint8_t* text, const uint8_t* end) except -1 nogil:
        """Take a whole FASTQ record of four clean lines in one go, and return its size, or 0."""
        cdef const uint8_t* name_end = text + 1
        cdef const uint8_t* bases
        cdef const uint8_t* scores
        cdef int64_t length, name_length
        if text[0] != c"@" or self.marker != c"@":
            return 0
        while name_end < end and name_end[0] > SPACE:
            name_end += 1
        name_length = name_end - text - 1
        if name_end == end or not is_blank(name_end[0]):
            return 0
        if not 0 < name_length <= self.max_name_length:
            return 0
        bases = name_end + 1
        if name_end[0] != LINE_FEED:
            bases = line_end(name_end, end) + 1
            if bases >= end or memchr(name_end, CARRIAGE_RETURN, bases - name_end):
                return 0
            if memchr(name_end, 0, bases - name_end):
                return 0
        length = line_end(bases, end) - bases
        if end - bases < 2 * length + 4 or length > self.max_read_length:
            return 0
        scores = bases + length + 3
        if not (
            all_letters(bases, length)
            and bases[length + 1] == c"+"
            and bases[length + 2] == LINE_FEED
            and line_end(scores, end) == scores + length
            and not (is_lead_in(scores[0]) or is_blank(scores[length - 1]))
            and (not self.keeps_qualities or all_scores(scores, length))
        ):
            return 0
        memcpy(extend(self.names, name_length), text + 1, name_length)
        memcpy(extend(self.bases, length), bases, length)
        if self.keeps_qualities:
            memcpy(extend(self.qualities, length), scores, length)
        if self.keeps_comments:
            write_bytes(self.tags, name_end, bases - 1 - name_end)
        self.line += 4
        self.record += 1
        self.end_record()
        return scores + length + 1 - text

    cdef inline int begin_line(self, uint8_t first) except -1 nogil:
        """Decide what a line is. Return 1 if its first byte is only a marker."""
        if self.expecting == QUALITIES:
            self.field = SCORES
            self.trailing_blanks = 0
            return 0
        if self.expecting == HEADER:
            if not self.marker and first in b"@>":
                self.marker = first
            self.record += 1
            if not self.marker or first != self.marker:
                self.refuse(NO_HEADER, first)
            self.field = NAME
            self.expecting = SEQUENCE
            self.sequence_lines = self.scores = 0
            return 1
        if first == c">" and self.marker == c">":
            self.end_record()
        elif first == c"+" and self.marker == c"@":
            self.field = COMMENT
            self.expecting = QUALITIES
            return 1
        else:
            self.field = BASES
            self.sequence_lines += 1
        return 0

    cdef inline int continue_line(self, const uint8_t* place, const uint8_t* end) except -1 nogil:
        if self.field == BASES:
            return self.add_bases(place, end - place)
        if self.field == SCORES:
            return self.add_scores(place, end - place)
        if self.field == NAME:
            place = self.add_name(place, end)
        if self.keeps_comments and self.expecting == SEQUENCE:
            write_bytes(self.tags, place, end - place)
        return self.skip_comment(place, end)

    cdef inline int end_line(self) except -1 nogil:
        if self.field == NAME:
            self.end_name()
        elif self.expecting == QUALITIES:
            # Only wrapped bases may have wrapped scores, or too few would swallow the next record.
            if self.scores >= read_length(self) or (self.scores and self.sequence_lines == 1):
                self.end_scores()
        self.field = LINE_START
        self.line += 1
        return 0

    cdef inline const uint8_t* add_name(
        self, const uint8_t* place, const uint8_t* end
    ) except NULL nogil:
        cdef const uint8_t* first
        if self.names.size == self.name_start:
            while place < end and is_blank(place[0]) and place[0] != CARRIAGE_RETURN:
                place += 1
        first = place
        while place < end and place[0] > SPACE:
            place += 1
        memcpy(extend(self.names, place - first), first, place - first)
        if self.names.size - self.name_start > self.max_name_length:
            self.refuse(LONG_NAME, 0)
        if place < end:
            if not is_blank(place[0]):
                self.refuse(CONTROL_IN_NAME, place[0])
            self.end_name()
        return place

    cdef inline int end_name(self) except -1 nogil:
        if self.names.size == self.name_start:
            self.refuse(NO_NAME, 0)
        self.field = COMMENT
        return 0

    cdef inline int skip_comment(self, const uint8_t* place, const uint8_t* end) except -1 nogil:
        """A lone carriage return or a hole of zeros would hide whole reads in a comment."""
        cdef const uint8_t* stop
        if self.field == COMMENT and place < end:
            stop = <const uint8_t*>memchr(place, CARRIAGE_RETURN, end - place)
            if memchr(place, 0, (stop if stop else end) - place):
                self.refuse(ZERO_IN_COMMENT, 0)
            if not stop:
                return 0
            place = stop
            self.field = COMMENT_END
        while place < end:
            if not is_blank(place[0]):
                self.refuse(LONE_CARRIAGE_RETURN, 0)
            place += 1
        return 0

    cdef inline int add_bases(self, const uint8_t* text, int64_t length) except -1 nogil:
        cdef uint8_t* copy
        cdef int64_t place, count = 0
        cdef bint wrapped_fastq
        while length and is_blank(text[length - 1]):
            length -= 1
        copy = <uint8_t*>reserve(self.bases, length)
        if all_letters(text, length):
            memcpy(copy, text, length)
            count = length
        else:
            for place in range(length):
                if is_base(text[place]):
                    copy[count] = text[place]
                    count += 1
                elif not is_blank(text[place]):
                    wrapped_fastq = self.marker == c"@" and self.sequence_lines > 1
                    self.refuse(NO_PLUS_LINE if wrapped_fastq else NOT_A_BASE, text[place])
        self.bases.size += count
        if read_length(self) > self.max_read_length:
            self.refuse(LONG_READ, 0)
        return 0

    cdef inline int add_scores(self, const uint8_t* text, int64_t length) except -1 nogil:
        cdef int64_t used = length
        while used and is_blank(text[used - 1]):
            used -= 1
        if used:
            if self.keeps_qualities:
                self.keep_scores(text, used)
            self.scores += self.trailing_blanks + used
            self.trailing_blanks = 0
        self.trailing_blanks += length - used
        return 0

    cdef inline int keep_scores(self, const uint8_t* text, int64_t length) except -1 nogil:
        cdef int64_t place
        for place in range(length):
            if self.trailing_blanks or is_blank(text[place]):
                self.refuse(NOT_A_SCORE, SPACE)
            if not is_score(text[place]):
                self.refuse(NOT_A_SCORE, text[place])
        memcpy(extend(self.qualities, length), text, length)
        return 0

    cdef inline int end_scores(self) except -1 nogil:
        if self.scores != read_length(self):
            self.refuse(WRONG_SCORE_COUNT, 0)
        return self.end_record()

    cdef inline int end_record(self) except -1 nogil:
        self.expecting = HEADER
        return self.end_read()

    cdef int refuse(self, Fault fault, uint8_t byte) except -1 with gil:
        found = repr(bytes([byte]))[1:]
        markers = repr(chr(self.marker)) if self.marker else "'@' (FASTQ) or '>' (FASTA)"
        causes = {
            NO_HEADER: f"expected a header that starts with {markers}, found {found}",
            NO_NAME: "the header has no name",
            LONG_NAME: f"the name is longer than {self.max_name_length:,} bytes",
            CONTROL_IN_NAME: f"the name holds the control character {found}",
            LONE_CARRIAGE_RETURN: "a CR-only line end; convert them with tr '\\r' '\\n'",
            ZERO_IN_COMMENT: "has zero bytes, as a failed copy leaves; copy it again",
            NOT_A_BASE: f"expected bases, found {found}",
            NO_PLUS_LINE: f"expected a '+' line or more bases, found {found}",
            LONG_READ: f"the read is longer than {self.max_read_length:,} bases; cut it in pieces",
            NOT_A_SCORE: f"expected qualities, found {found}",
            WRONG_SCORE_COUNT: f"{read_length(self)} bases but {self.scores} qualities",
            CUT_RECORD: "the file ends inside the record, so it seems to be cut",
        }
        name = self.names.array()[self.name_start:][:60].tobytes().decode(errors="replace")
        record = f"record {self.record} ({name})" if name else f"record {self.record}"
        raise ParseError(f"line {self.line}, {record}: {causes[fault]}")
