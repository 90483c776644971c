"""Aligns part of a read along one haplotype: an end outwards from a hit, or an inner stretch."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from wheelermap_cli.core._bytes cimport reverse_bytes
from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range
from wheelermap_cli.mapping.align._aligner cimport Aligner, Problem, Reach
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, Read, totals_of

import numpy as np

from wheelermap_cli.mapping import tuning

cdef int64_t EXTENSION_STRIDE = tuning.EXTENSION_STRIDE
cdef int64_t EXTENSION_SLACK = tuning.EXTENSION_SLACK


@cython.final
cdef class Extender:
    def __init__(self, Haplotypes haplotypes not None, Aligner aligner not None):
        self.haplotypes, self.aligner = haplotypes, aligner
        self.query, self.text = Vector(np.uint8), Vector(np.uint8)

    cdef int extend(self, End end, int64_t floor, Vector edits, Extension* total) except -1 nogil:
        """Append the edits, outwards. If the best scores less than `floor`, any may be given."""
        cdef int64_t remaining = end.letters, bonus = end.read.scoring.end_bonus, passed = 0
        cdef int64_t size, window, score = 0 if remaining else bonus, letters = 0
        cdef const uint8_t* query
        cdef Problem problem
        cdef Reach reach
        while remaining:
            size = min(remaining, EXTENSION_STRIDE)
            window = self.fetch(end, passed, size)
            query = end.read.letters + end.read.length - remaining
            if end.leftwards:
                query = <uint8_t*>reserve(self.query, size)
                memcpy(self.query.data, end.read.letters + remaining - size, size)
                reverse_bytes(<uint8_t*>self.query.data, size)
            problem = Problem(query, size, <uint8_t*>self.text.data, window, &end.read.scoring)
            if size == remaining:
                self.aligner.extend(&problem, bonus, floor - score, edits, &reach)
            else:
                self.aligner.extend(&problem, 0, HOPELESS, edits, &reach)
            letters += reach.query_length
            passed += reach.text_length
            score += reach.score
            if size == remaining or 4 * reach.query_length < size:
                break
            remaining -= reach.query_length
        self.letters_aligned += letters
        end.position -= passed if end.leftwards else 0
        total[0] = Extension(letters, Range(end.position, end.position + passed), score)
        return 0

    cdef int64_t fetch(self, End end, int64_t passed, int64_t letters) except -1 nogil:
        """Put in `text`, outwards, what so many letters of the read may need. Returns its size."""
        cdef Range walk = self.haplotypes.walk_around(end.position - (not end.leftwards))
        cdef int64_t room = end.position - walk.start if end.leftwards else walk.end - end.position
        cdef int64_t wanted = letters + min(letters + EXTENSION_SLACK, end.read.scoring.drop)
        cdef int64_t size = max(min(wanted, room - passed), 0)
        cdef uint8_t* text = <uint8_t*>reserve(self.text, size + 1)
        if end.leftwards:
            self.haplotypes.letters(end.position - passed - size, size, text)
            reverse_bytes(text, size)
        else:
            self.haplotypes.letters(end.position + passed, size, text)
        return size

    cdef int cross(
        self, const Read* read, Range letters, Range text, int64_t band, Vector edits,
        int64_t* score,
    ) except -1 nogil:
        """Append the edits that align some letters of a read to all of a text, and score them."""
        cdef int64_t size = text.end - text.start, first = edits.size
        cdef uint8_t* codes = <uint8_t*>reserve(self.text, size + 1)
        cdef Problem problem = Problem(
            read.letters + letters.start, letters.end - letters.start, codes, size, &read.scoring
        )
        cdef Reach reach
        self.haplotypes.letters(text.start, size, codes)
        self.aligner.bridge(&problem, band, edits, &reach)
        score[0] = totals_of(&read.scoring, edits, first).score
        return 0
