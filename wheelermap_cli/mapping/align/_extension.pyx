"""Aligns an end of a read outwards from a hit, along the hit's haplotype."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span
from wheelermap_cli.mapping.align._aligner cimport Aligner, Problem, Reach
from wheelermap_cli.mapping.align._scoring cimport HOPELESS

import numpy as np


cdef enum:
    STRIDE = 1000  # letters of the read that are taken on at a time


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
            size = min(remaining, STRIDE)
            window = self.fetch(end, passed, size)
            query = end.read.letters + end.read.length - remaining
            if end.leftwards:
                query = <uint8_t*>reserve(self.query, size)
                memcpy(self.query.data, end.read.letters + remaining - size, size)
                reverse_letters(<uint8_t*>self.query.data, size)
            problem = Problem(query, size, <uint8_t*>self.text.data, window, &end.read.scoring)
            if size == remaining:
                self.aligner.extend(&problem, bonus, floor - score, edits, &reach)
            else:
                self.aligner.extend(&problem, 0, HOPELESS, edits, &reach)
            letters += reach.query_length
            passed += reach.text_length
            score += reach.score
            if size == remaining or 2 * reach.query_length < size:
                break
            remaining -= reach.query_length
        self.letters_aligned += letters
        end.position -= passed if end.leftwards else 0
        total[0] = Extension(letters, Span(end.position, end.position + passed), score)
        return 0

    cdef int64_t fetch(self, End end, int64_t passed, int64_t letters) except -1 nogil:
        """Put in `text`, outwards, what so many letters of the read may need. Returns its size."""
        cdef Span walk = self.haplotypes.walk_around(end.position - (not end.leftwards))
        cdef int64_t room = end.position - walk.start if end.leftwards else walk.end - end.position
        cdef int64_t wanted = letters + min(letters + 4, end.read.scoring.drop)
        cdef int64_t size = max(min(wanted, room - passed), 0)
        cdef uint8_t* text = <uint8_t*>reserve(self.text, size + 1)
        if end.leftwards:
            self.haplotypes.letters(end.position - passed - size, size, text)
            reverse_letters(text, size)
        else:
            self.haplotypes.letters(end.position + passed, size, text)
        return size


cdef inline void reverse_letters(uint8_t* letters, int64_t size) noexcept nogil:
    cdef int64_t number
    for number in range(size // 2):
        letters[number], letters[size - 1 - number] = letters[size - 1 - number], letters[number]
