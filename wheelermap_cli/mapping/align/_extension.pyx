"""Aligns an end of a read, outwards from its outermost hit.

The hit's haplotype is only one of those that pass there. If the end fits it poorly, the others
that the read's edges name are tried too: each distinct continuation once.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.string cimport memcpy

from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span
from wheelermap_cli.mapping._records cimport Hit, Step
from wheelermap_cli.mapping.align._aligner cimport Aligner, Problem, Reach, keep_either
from wheelermap_cli.mapping.align._scoring cimport HOPELESS

import numpy as np

from wheelermap_cli.mapping.records import STEP


cdef enum:
    STRIDE = 1000  # letters of the read that are taken on at a time
    MAX_CONTINUATIONS = 24
    COMPARED = 200  # letters of the read within which continuations must differ


@cython.final
cdef class Extender:
    def __init__(self, Haplotypes haplotypes not None, Aligner aligner not None):
        self.haplotypes, self.aligner = haplotypes, aligner
        self.query, self.text = Vector(np.uint8), Vector(np.uint8)
        self.steps, self.scratch = Vector(STEP), Vector(np.int64)

    cdef int extend(self, End end, int64_t floor, Vector edits, Extension* best) except -1 nogil:
        """Append the edits, outwards. If the best scores less than `floor`, any may be given."""
        cdef uint64_t[MAX_CONTINUATIONS] seen
        cdef int64_t first = edits.size, middle, number, count = 0, size, earlier
        cdef int64_t perfect = end.letters + end.read.scoring.end_bonus
        cdef int64_t good = perfect - 1 - end.read.scoring.mismatch
        cdef const Hit* edge
        cdef End other = end
        cdef Extension found
        cdef Step own_place, place
        self.follow(end, floor, edits, best)
        best.is_poor = best.score < good
        if not (best.is_poor and end.read.edge_count and floor <= good):
            return 0
        self.place_of(end, &own_place)
        size = self.fetch(end, 0, min(end.letters, COMPARED))
        seen[0], count = hash_of(<uint8_t*>self.text.data, size), 1
        for number in range(end.read.edge_count):
            if count == MAX_CONTINUATIONS or best.score >= good:
                break
            edge = &end.read.edges[number]
            if end.letters != (edge.start if end.leftwards else end.read.length - edge.end):
                continue
            other.position = edge.position + (0 if end.leftwards else edge.end - edge.start)
            size = self.fetch(other, 0, min(end.letters, COMPARED))
            seen[count], earlier = hash_of(<uint8_t*>self.text.data, size), 0
            while seen[earlier] != seen[count]:
                earlier += 1
            if earlier < count:
                continue
            self.place_of(other, &place)
            if place.handle != own_place.handle or place.start != own_place.start:
                continue
            middle, count = edits.size, count + 1
            self.follow(other, max(floor, best.score + 1), edits, &found)
            keep_either(edits, first, middle, found.score > best.score)
            if found.score > best.score:
                best[0] = found
        return 0

    cdef int follow(self, End end, int64_t floor, Vector edits, Extension* total) except -1 nogil:
        """Along one haplotype."""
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
        total[0] = Extension(letters, Span(end.position, end.position + passed), score, False)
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

    cdef int place_of(self, End end, Step* place) except -1 nogil:
        """Where in the graph the hit's outermost letter lies."""
        cdef int64_t letter = end.position - (not end.leftwards)
        self.steps.size = 0
        self.haplotypes.add_steps(Span(letter, letter + 1), 0, self.steps, self.scratch)
        place[0] = (<Step*>self.steps.data)[0] if self.steps.size else Step(-1, 0, 0)
        return 0


cdef inline uint64_t hash_of(const uint8_t* letters, int64_t size) noexcept nogil:
    cdef uint64_t hashed = 1
    cdef int64_t number
    for number in range(size):
        hashed = 33 * hashed + letters[number]
    return hashed


cdef inline void reverse_letters(uint8_t* letters, int64_t size) noexcept nogil:
    cdef int64_t number
    for number in range(size // 2):
        letters[number], letters[size - 1 - number] = letters[size - 1 - number], letters[number]
