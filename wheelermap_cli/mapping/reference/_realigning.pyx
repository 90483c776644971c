"""Aligns a short read anew where it lies on the reference, whatever way led it there.

A *diagonal* is here the position that the read's first letter would have, if there were no gap
between it and the letter in question.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memset

from wheelermap_cli.core._alphabet cimport OTHER
from wheelermap_cli.core._bytes cimport reverse_bytes, translate
from wheelermap_cli.core._vector cimport Vector, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, clipped
from wheelermap_cli.mapping._records cimport MATCH, MISMATCH, Alignment, edit_of
from wheelermap_cli.mapping.align._aligner cimport reverse_from
from wheelermap_cli.mapping.align._scoring cimport Scoring, Totals, scoring_for, totals_of
from wheelermap_cli.mapping.reference._local cimport (
    BAND_STEP, OUTSIDE, Aligned, Strip, LocalAligner,
)

import numpy as np

from wheelermap_cli.core import alphabet
from wheelermap_cli.mapping import tuning

cdef int64_t LONGEST_SHORT_READ = tuning.LONGEST_SHORT_READ
cdef int64_t REALIGNMENT_BAND = tuning.REALIGNMENT_BAND
cdef int64_t UNKNOWN = 1 << 30


def realigned(Haplotypes reference not None, sequences, alignments):
    """With the best alignment around each of a short read that is in one piece."""
    records, reads = alignments.records, alignments.records["read"]
    numbers = np.flatnonzero((np.bincount(reads)[reads] == 1) & (records["edits"] > 0))
    numbers = numbers[np.diff(sequences.starts)[reads[numbers]] <= LONGEST_SHORT_READ]
    cdef Alignment[::1] own = (better := records.take(numbers))
    cdef Realigner realigner = Realigner(reference, sequences)
    cdef int64_t number, first, last
    with nogil:
        for number in range(own.shape[0]):
            first = own[number].position - own[number].start
            last = own[number].end_position - own[number].end
            realigner.realign(&own[number], Range(min(first, last), max(first, last) + 1), UNKNOWN)
    # A way between two long gaps that undo each other may have lain outside the band.
    gains = merits(better, sequences) >= merits(records.take(numbers), sequences)
    again = alignments._replace(records=better.compress(gains), edits=realigner.edits.array())
    return alignments.replaced(numbers[gains], again)


cdef merits(records, sequences):
    """The scores with the bonus for each end that is reached."""
    lengths, bonus = np.diff(sequences.starts)[records["read"]], scoring_for(0).end_bonus
    return records["score"] + bonus * (records["start"] == 0) + bonus * (records["end"] == lengths)


@cython.final
cdef class Realigner:
    """The records that it aligns refer to its `edits`, and have no steps."""

    def __init__(self, Haplotypes reference not None, sequences):
        self.reference, self.aligner = reference.for_one_thread(), LocalAligner()
        self.codes = alphabet.LETTER_CODES
        self.letters, self.read_starts = sequences.data, sequences.starts
        self.query, self.text, self.edits = Vector(np.uint8), Vector(np.uint8), Vector(np.int64)

    cdef int64_t length_of_read(self, int64_t read) noexcept nogil:
        return self.read_starts[read + 1] - self.read_starts[read]

    cdef bint is_short(self, int64_t read) noexcept nogil:
        return self.length_of_read(read) <= LONGEST_SHORT_READ

    cdef int realign(self, Alignment* record, Range diagonals, int64_t loss) except -1 nogil:
        """Search these diagonals and those beside them, on the contig of the record's position.

        Some alignment on them loses at most `loss` points, and no gap can win back more.
        Of several places that are as good, that is taken which ends as the record does.
        """
        cdef int64_t length = self.length_of_read(record.read), beside
        cdef const uint8_t* letters = &self.letters[self.read_starts[record.read]]
        cdef uint8_t* query = <uint8_t*>reserve(self.query, length)
        cdef Scoring scoring = scoring_for(length)
        cdef Totals totals
        translate(letters, length, &self.codes[0], query)
        record.first_edit, record.first_step, record.end_step = self.edits.size, 0, 0
        if diagonals.end - diagonals.start == 1:
            loss = min(loss, self.lay_straight(record) * (1 + scoring.mismatch))
        beside = min(REALIGNMENT_BAND, loss - scoring.gap_open - 1)
        if beside >= 0:
            self.edits.size = record.first_edit
            self.search_band(record, Range(diagonals.start - beside, diagonals.end + beside))
        else:
            record.position, record.start, record.end = diagonals.start, 0, length
            record.end_position = diagonals.start + length
        totals = totals_of(&scoring, self.edits, record.first_edit)
        record.score, record.matches, record.edits = totals.score, totals.matches, totals.edits
        record.end_edit = self.edits.size
        record.text_letters = record.end_position - record.position
        return 0

    cdef int64_t lay_straight(self, Alignment* record) except -1 nogil:
        """Append the edits of the whole read without a gap. Returns how many are mismatches."""
        cdef int64_t length = self.length_of_read(record.read), letter, run = 0, mismatches = 0
        cdef const uint8_t* query = <uint8_t*>self.query.data
        cdef const uint8_t* text = self.fetch(record, record.position - record.start, length)
        if OUTSIDE in (text[0], text[length - 1]):
            return length
        for letter in range(length):
            if query[letter] != text[letter] or text[letter] == OTHER:
                if letter > run:
                    push(self.edits, edit_of(MATCH, letter - run, 0))
                push(self.edits, edit_of(MISMATCH, 1, 0))
                run, mismatches = letter + 1, mismatches + 1
        if length > run:
            push(self.edits, edit_of(MATCH, length - run, 0))
        return mismatches

    cdef int search_band(self, Alignment* record, Range diagonals) except -1 nogil:
        """A read on the reverse strand is turned round, so that its gaps too are leftmost."""
        cdef int64_t length = self.length_of_read(record.read)
        cdef int64_t count = ((diagonals.end - diagonals.start - 1) // BAND_STEP + 1) * BAND_STEP
        cdef bint reverse = self.reference.is_reverse(record.position)
        cdef int64_t start = diagonals.end - 1 - count if reverse else diagonals.start
        cdef uint8_t* text = self.fetch(record, start, length + count)
        cdef uint8_t* query = <uint8_t*>self.query.data
        cdef Scoring scoring = scoring_for(length)
        cdef Strip strip = Strip(
            query, length, text, count, record.end_position - record.end - start, &scoring
        )
        cdef Aligned found
        if reverse:
            reverse_bytes(query, length)
            reverse_bytes(text, length + count)
            strip.expected = count - (record.position - record.start - start)
        self.aligner.align(strip, self.edits, &found)
        if reverse:
            found.query = Range(length - found.query.end, length - found.query.start)
            found.text = Range(length + count - found.text.end, length + count - found.text.start)
        else:
            reverse_from(self.edits, record.first_edit)
        record.start, record.end = found.query.start, found.query.end
        record.position, record.end_position = start + found.text.start, start + found.text.end
        return 0

    cdef uint8_t* fetch(
        self, const Alignment* record, int64_t start, int64_t size
    ) except NULL nogil:
        cdef uint8_t* text = <uint8_t*>reserve(self.text, size)
        cdef Range walk = self.reference.walk_around(record.position)
        cdef Range within = clipped(start, start + size, walk)
        memset(text, OUTSIDE, size)
        self.reference.letters(within.start, within.end - within.start, text + within.start - start)
        return text
