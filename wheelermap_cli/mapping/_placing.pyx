"""Takes each read or pair of a batch through the stages: from its hits to what is reported."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, extend
from wheelermap_cli.mapping._haplotypes cimport Haplotypes
from wheelermap_cli.mapping._quality cimport likeliest, mapq_of, weigh
from wheelermap_cli.mapping._records cimport Alignment, Hit, Step
from wheelermap_cli.mapping.align._candidates cimport MAX_CANDIDATES, Candidates, steps_of
from wheelermap_cli.mapping.align._chaining cimport mostly_overlap
from wheelermap_cli.mapping.align._scoring cimport LONGEST_SHORT_READ, Read, scoring_for
from wheelermap_cli.mapping.pairs._pairing cimport Choice, Pairer

import numpy as np

from wheelermap_cli.core import alphabet
from wheelermap_cli.mapping import records as record_types

SHORT_READ = LONGEST_SHORT_READ


def place_reads(Haplotypes haplotypes not None, sequences, hits, support=None, bint rescues=True):
    """The alignments of reads, from hits that are sorted by read and start.

    With `support`, which `Pairer` explains, reads 2k and 2k + 1 are mates.
    """
    cdef Batch batch = Batch(sequences, hits)
    cdef Candidates first = Candidates(haplotypes), second = Candidates(haplotypes)
    cdef int64_t number, reads = len(sequences)
    cdef Pairer pairer
    cdef Choice choice
    if support is None:
        with nogil:
            for number in range(reads):
                batch.find(number, first)
                weigh(first)
                batch.report(first, -1, 0)
    else:
        pairer = Pairer(haplotypes, first, second, support, rescues)
        with nogil:
            for number in range(reads // 2):
                if batch.first_hits[2 * number] == batch.first_hits[2 * number + 2]:
                    continue
                batch.find(2 * number, first)
                batch.find(2 * number + 1, second)
                pairer.choose(&choice)
                batch.report(first, choice.first, choice.fragment)
                batch.report(second, choice.second, choice.fragment)
    return record_types.Alignments(batch.records.array(), batch.steps.array(), batch.edits.array())


cdef firsts_by_read(hits, sequences):
    """Checks the hits too."""
    lengths = np.diff(sequences.starts)[hits["read"]]
    fit = (0 <= hits["start"]) & (hits["start"] < hits["end"]) & (hits["end"] <= lengths)
    if not fit.all() or (np.diff(hits["read"], prepend=0) < 0).any():
        raise ValueError("a hit is out of order, or not within its read")
    return np.append(0, np.cumsum(np.bincount(hits["read"], minlength=len(sequences))))


@cython.final
@cython.internal
cdef class Batch:
    cdef const uint8_t[::1] letters, code_table
    cdef uint8_t[::1] codes
    cdef const int64_t[::1] read_starts, first_hits
    cdef const Hit[::1] hits
    cdef Vector records, steps, edits

    def __init__(self, sequences, hits):
        self.hits, self.first_hits = hits, firsts_by_read(hits, sequences)
        self.letters, self.read_starts = sequences.data, sequences.starts
        self.code_table = alphabet.LETTER_CODES
        self.codes = np.empty(len(self.letters) + 1, np.uint8)
        self.records = Vector(record_types.ALIGNMENT, min(len(sequences), len(hits)) + 16)
        self.steps = Vector(record_types.STEP, 4 * len(hits))
        self.edits = Vector(np.int64, 4 * len(hits))

    cdef int find(self, int64_t number, Candidates candidates) except -1 nogil:
        """The candidates of a read."""
        cdef int64_t start = self.read_starts[number], letter
        cdef int64_t hits = self.first_hits[number + 1] - self.first_hits[number]
        cdef uint8_t* codes = &self.codes[start]
        cdef const uint8_t* table = &self.code_table[0]
        cdef const uint8_t* letters
        cdef Read read
        read.number, read.letters, read.length = number, codes, self.read_starts[number + 1] - start
        read.scoring = scoring_for(read.length)
        letters = &self.letters[start] if read.length else NULL
        for letter in range(read.length):
            codes[letter] = table[letters[letter]]
        candidates.begin(read)
        if hits:
            candidates.add(&self.hits[self.first_hits[number]], hits, read.scoring.margin)
        return 0

    cdef int report(self, Candidates candidates, int64_t chosen, int64_t fragment) except -1 nogil:
        """Add the chosen candidate, or else the best; then the best for the rest of the read."""
        cdef double[MAX_CANDIDATES] factors
        cdef const Alignment* other
        cdef Alignment* record
        cdef int64_t number
        for number in range(candidates.count):
            factors[number] = candidates.items[number].support
        if chosen < 0:
            chosen = likeliest(candidates, factors)
        while chosen >= 0:
            record = self.copy(candidates, &candidates.items[chosen].alignment)
            record.mapq, record.fragment, fragment = mapq_of(candidates, chosen), fragment, 0
            for number in range(candidates.count):
                other = &candidates.items[number].alignment
                if mostly_overlap(record.start, record.end, other.start, other.end):
                    factors[number] = 0
            chosen = likeliest(candidates, factors)
        return 0

    cdef Alignment* copy(self, Candidates candidates, const Alignment* source) except NULL nogil:
        cdef Alignment* record = <Alignment*>extend(self.records, 1)
        cdef int64_t steps = source.end_step - source.first_step
        cdef int64_t edits = source.end_edit - source.first_edit
        record[0] = source[0]
        record.first_step, record.end_step = self.steps.size, self.steps.size + steps
        record.first_edit, record.end_edit = self.edits.size, self.edits.size + edits
        memcpy(
            extend(self.steps, steps), steps_of(candidates) + source.first_step,
            steps * sizeof(Step),
        )
        memcpy(
            extend(self.edits, edits), <int64_t*>candidates.stitcher.edits.data + source.first_edit,
            edits * sizeof(int64_t),
        )
        return record
