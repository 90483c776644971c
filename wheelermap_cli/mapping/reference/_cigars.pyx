"""The CIGARs of alignments to a reference, on its forward strand, as variant callers want them.

The graph may spell one indel as several, and any indel of a repeat at any of its units. So gaps are
moved as far left as they go, and where they lie among other edits, that stretch is aligned anew:

    reference   GTCACACACACAGT        GTCACACACACAGT
    read        GTCA--CACA--GT   ->   GT----CACACAGT
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy, memset

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._bytes cimport reverse_bytes, translate
from wheelermap_cli.core._vector cimport Vector, extend, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MATCH, MISMATCH, Alignment, edit_of, kind_of, length_of,
)
from wheelermap_cli.mapping.align._aligner cimport Aligner, Problem, Reach, band_for
from wheelermap_cli.mapping.align._scoring cimport Scoring, Totals, scoring_for, totals_of
from wheelermap_cli.mapping.reference._realigning cimport has_gaps

import numpy as np

from wheelermap_cli.core import alphabet
from wheelermap_cli.mapping import tuning

cdef int64_t GAP_MARGIN = tuning.GAP_MARGIN
cdef int64_t GAP_MARGIN_PER_LETTER = tuning.GAP_MARGIN_PER_LETTER
cdef int64_t WIDEST_GAP_MARGIN = tuning.WIDEST_GAP_MARGIN
cdef int64_t LONGEST_GAP_WINDOW = tuning.LONGEST_GAP_WINDOW
cdef double NOISY_RATE = tuning.NOISY_RATE


def forward_cigars(Haplotypes reference not None, sequences, alignments):
    """Runs of MATCH (equal or not), INSERTION and DELETION; and where each record's begin.

    The records' scores and counts are brought up to date with them.
    """
    cdef Alignment[::1] records = alignments.records
    cdef Columns columns = Columns(reference, sequences, alignments.edits)
    cdef Vector runs = Vector(np.int64, 2 * len(records))
    cdef Vector starts = Vector(np.int64, len(records) + 1)
    cdef Alignment* record
    cdef int64_t number
    cdef bint is_noisy
    with nogil:
        for number in range(records.shape[0]):
            record = &records[number]
            push(starts, runs.size)
            if not has_gaps(record):
                push(runs, edit_of(MATCH, record.text_letters, 0))
                continue
            columns.load(record)
            columns.shift_gaps_left()
            is_noisy = columns.events > NOISY_RATE * (record.end - record.start)
            if not is_noisy and columns.mend():
                columns.shift_gaps_left()
            columns.finish(record, runs)
        push(starts, runs.size)
    return runs.array(), starts.array()


cdef struct Corner:
    # Between two columns: how many of them, and of the letters of query and text, lie before it.
    int64_t column
    int64_t query
    int64_t text


@cython.final
@cython.internal
cdef class Columns:
    """One alignment at a time, as the kind of each column."""

    cdef Haplotypes reference
    cdef Aligner aligner
    cdef const uint8_t[::1] letters, codes
    cdef const int64_t[::1] read_starts, all_edits
    cdef Vector kinds, mended, room, edits
    cdef uint8_t* query
    cdef uint8_t* text
    cdef Scoring scoring
    cdef int64_t events  # mismatches and gaps

    def __init__(self, Haplotypes reference, sequences, edits):
        self.reference, self.aligner, self.codes = reference, Aligner(), alphabet.LETTER_CODES
        self.letters, self.read_starts, self.all_edits = sequences.data, sequences.starts, edits
        self.kinds, self.mended, self.room = Vector(np.uint8), Vector(np.uint8), Vector(np.uint8)
        self.edits = Vector(np.int64)

    cdef int load(self, const Alignment* record) except -1 nogil:
        """On the reverse strand, all is turned round. Only equality matters, so no complement."""
        cdef const int64_t* bounds = &self.read_starts[record.read]
        cdef const uint8_t* letters = &self.letters[bounds[0] + record.start]
        cdef int64_t size = record.end - record.start
        self.scoring = scoring_for(bounds[1] - bounds[0])
        self.kinds.size = 0
        self.events = add_columns(
            self.kinds, &self.all_edits[record.first_edit], record.end_edit - record.first_edit
        )
        self.query = <uint8_t*>reserve(self.room, size + record.text_letters + 1)
        self.text = self.query + size
        translate(letters, size, &self.codes[0], self.query)
        self.reference.letters(record.position, record.text_letters, self.text)
        if self.reference.is_reverse(record.position):
            reverse_bytes(self.query, size)
            reverse_bytes(self.text, record.text_letters)
            reverse_bytes(<uint8_t*>self.kinds.data, self.kinds.size)
        return 0

    cdef void shift_gaps_left(self) noexcept nogil:
        """A gap that meets one of its kind joins it. It stays a letter from any other."""
        cdef uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef Corner at = Corner(0, 0, 0)
        cdef const uint8_t* letters
        cdef int64_t start, length
        cdef uint8_t kind
        while at.column < self.kinds.size:
            start, kind = at.column, kinds[at.column]
            letters = self.query + at.query if kind == INSERTION else self.text + at.text
            length = pass_run(self.kinds, &at)
            while kind >= INSERTION and start > 1:
                if kinds[start - 1] == kind:
                    length += 1
                elif (
                    kinds[start - 1] <= MISMATCH
                    and (letters - 1)[0] == letters[length - 1] != OTHER
                    and (kinds[start - 2] <= MISMATCH or kinds[start - 2] == kind)
                ):
                    kinds[start + length - 1], kinds[start - 1] = kinds[start - 1], kind
                else:
                    break
                start, letters = start - 1, letters - 1

    cdef int mend(self) except -1 nogil:
        """Align anew around the gaps. Returns whether that gained."""
        cdef Corner done = Corner(0, 0, 0), start
        cdef Range window = self.next_window(0)
        cdef int64_t copied = 0
        self.mended.size = 0
        while window.start < window.end:
            start = corner_at(self.kinds, done, window.start)
            done = corner_at(self.kinds, start, window.end)
            if self.improves(start, done):
                append(self.mended, self.kinds, Range(copied, window.start))
                add_columns(self.mended, <int64_t*>self.edits.data, self.edits.size)
                copied = window.end
            window = self.next_window(window.end)
        if copied:
            append(self.mended, self.kinds, Range(copied, self.kinds.size))
            self.kinds.size = 0
            append(self.kinds, self.mended, Range(0, self.mended.size))
        return copied > 0

    cdef Range next_window(self, int64_t first) noexcept nogil:
        """The columns of the next gaps whose margins touch. It leaves out the alignment's ends."""
        cdef const uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef Corner at = Corner(first, 0, 0)
        cdef Range window = Range(0, 0)
        cdef int64_t start, length, margin
        while at.column < self.kinds.size:
            start = at.column
            length = pass_run(self.kinds, &at)
            if kinds[start] <= MISMATCH:
                continue
            margin = min(GAP_MARGIN + GAP_MARGIN_PER_LETTER * length, WIDEST_GAP_MARGIN)
            if not window.end:
                window.start = max(start - margin, first + 1)
            elif start - margin > window.end or start - window.start > LONGEST_GAP_WINDOW:
                window.end = min(window.end, start - 1)
                break
            window.end = min(max(window.end, at.column + margin), self.kinds.size - 1)
        return window

    cdef int improves(self, Corner start, Corner end) except -1 nogil:
        """Put in `edits` a better alignment of the window, if there is one with no more gaps.

        The scores are those of short reads, in which a gap costs enough to be taken for an event.
        A long gap stays as cheap as it was.
        """
        cdef Scoring scoring = scoring_for(0)
        cdef Problem problem = Problem(
            self.query + start.query, end.query - start.query, self.text + start.text,
            end.text - start.text, &scoring,
        )
        cdef int64_t gaps, score
        cdef Reach reach
        scoring.long_gap = self.scoring.long_gap
        self.spell(Range(start.column, end.column))
        if self.edits.size <= 3:  # a gap between matches
            return False
        gaps, score = gaps_in(self.edits), totals_of(&scoring, self.edits, 0).score
        self.edits.size = 0
        self.aligner.bridge(
            &problem, band_for(min(problem.query_length, problem.text_length)), self.edits, &reach
        )
        return totals_of(&scoring, self.edits, 0).score > score and gaps_in(self.edits) <= gaps

    cdef int spell(self, Range columns) except -1 nogil:
        """Put their runs in `edits`."""
        cdef const uint8_t* kinds = <uint8_t*>self.kinds.data
        cdef Corner at = Corner(columns.start, 0, 0)
        cdef int64_t start
        self.edits.size = 0
        while at.column < columns.end:
            start = at.column
            pass_run(self.kinds, &at)
            push(self.edits, edit_of(kinds[start], min(at.column, columns.end) - start, 0))
        return 0

    cdef int finish(self, Alignment* record, Vector runs) except -1 nogil:
        cdef int64_t number, edit, kind, previous = -1
        cdef Totals totals
        self.spell(Range(0, self.kinds.size))
        totals = totals_of(&self.scoring, self.edits, 0)
        record.score, record.matches, record.edits = totals.score, totals.matches, totals.edits
        for number in range(self.edits.size):
            edit = (<int64_t*>self.edits.data)[number]
            kind = MATCH if kind_of(edit) == MISMATCH else kind_of(edit)
            if kind != previous:
                push(runs, edit_of(kind, 0, 0))
            (<int64_t*>runs.data)[runs.size - 1] += edit_of(0, length_of(edit), 0)
            previous = kind
        return 0


cdef inline int64_t pass_run(Vector kinds, Corner* at) noexcept nogil:
    """Move past the columns of one kind, and return how many they are."""
    cdef const char* own = kinds.data + at.column
    cdef int64_t length = 1, most = kinds.size - at.column
    while length < most and own[length] == own[0]:
        length += 1
    at.column += length
    at.query += length * (own[0] != DELETION)
    at.text += length * (own[0] != INSERTION)
    return length


cdef Corner corner_at(Vector kinds, Corner at, int64_t column) noexcept nogil:
    """From an earlier one."""
    while at.column < column:
        at.query += kinds.data[at.column] != DELETION
        at.text += kinds.data[at.column] != INSERTION
        at.column += 1
    return at


cdef int64_t add_columns(Vector kinds, const int64_t* edits, int64_t count) except -1 nogil:
    """Returns how many runs of them are no matches."""
    cdef int64_t number, kind, previous = MATCH, events = 0
    for number in range(count):
        kind = kind_of(edits[number])
        memset(extend(kinds, length_of(edits[number])), kind, length_of(edits[number]))
        events, previous = events + (MATCH != kind != previous), kind
    return events


cdef int64_t gaps_in(Vector edits) noexcept nogil:
    cdef int64_t number, kind, previous = MATCH, gaps = 0
    for number in range(edits.size):
        kind = kind_of((<int64_t*>edits.data)[number])
        gaps, previous = gaps + (MISMATCH < kind != previous), kind
    return gaps


cdef inline int append(Vector kinds, Vector source, Range columns) except -1 nogil:
    cdef int64_t size = columns.end - columns.start
    memcpy(extend(kinds, size), source.data + columns.start, size)
    return 0
