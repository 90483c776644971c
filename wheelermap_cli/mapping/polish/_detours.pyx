"""Aligns a window of a read to each distinct way that haplotypes take through it.

A haplotype must share the alignment's place in the graph on both sides of the window, or on the
one side that an end of the read has. The walk that results then follows only links in use.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t, uint64_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span, clipped
from wheelermap_cli.mapping._records cimport Step, Window
from wheelermap_cli.mapping.align._aligner cimport (
    Aligner, Problem, Reach, band_for, fair_score, keep_either, reverse_from,
)
from wheelermap_cli.mapping.align._extension cimport End, Extender, Extension
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, gap_cost, tally

import numpy as np

from wheelermap_cli.mapping.records import STEP


cdef enum:
    MAX_ROUTES = 24
    COMPARED = 200  # letters of an end within which routes must differ
    SLACK = 8  # letters by which a route may be longer than the window, beyond its present gaps


@cython.final
cdef class Detours:
    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.aligner = haplotypes, Aligner()
        self.extender, self.edits = Extender(haplotypes, self.aligner), Vector(np.int64)
        self.steps, self.scratch, self.text = Vector(STEP), Vector(np.int64), Vector(np.uint8)

    cdef int find_best(
        self, const Site* site, const int64_t* anchors, int64_t count, Detour* best
    ) except -1 nogil:
        """From the occurrences of the window's anchor. Returns whether any beats the window."""
        cdef const Window* window = site.window
        cdef const Step* before = step_at(site, window.text_start - 1) if window.start else NULL
        cdef const Step* after = NULL
        cdef int64_t offset = (window.start if before else window.end) - window.anchor_start
        cdef uint64_t[MAX_ROUTES] seen
        cdef int64_t number, routes = 0, earlier, middle, own = window.score
        cdef Detour found
        cdef Span text
        if window.end < site.read.length:
            after = step_at(site, window.text_end)
        if before and after:
            own = fair_score(
                Reach(window.end - window.start, window.text_end - window.text_start, own)
            )
        best.score, self.edits.size = own, 0
        for number in range(count):
            if not self.route(site, anchors[number] + offset, before, after, &text):
                continue
            seen[routes], earlier = hash_of(<Step*>self.steps.data, self.steps.size), 0
            while seen[earlier] != seen[routes]:
                earlier += 1
            if earlier < routes:
                continue
            middle, routes = self.edits.size, routes + 1
            self.align(site, text, best.score + 1, &found)
            keep_either(self.edits, 0, middle, found.score > best.score)
            if found.score > best.score:
                best[0] = found
            if routes == MAX_ROUTES:
                break
        return best.score > own

    cdef int route(
        self, const Site* site, int64_t point, const Step* before, const Step* after, Span* text
    ) except -1 nogil:
        """Fill `steps` and `text` from the point of a haplotype where the window starts or ends.

        Returns whether that haplotype meets the steps `before` and `after` the window.
        """
        cdef const Window* window = site.window
        cdef int64_t size = window.end - window.start, number, length, last = -1
        cdef int64_t shift = llabs(window.text_end - window.text_start - size)
        cdef int64_t letter = point - (before != NULL)
        cdef int64_t reach = SLACK + min(size, COMPARED)
        cdef Span walk = self.haplotypes.walk_around(letter), span
        cdef const Step* steps
        if before and after:
            reach = SLACK + size + min(shift, COMPARED)
        self.steps.size, text[0] = 0, Span(point, point)
        if not before:
            span = clipped(letter - reach, letter + 1, walk)
            self.haplotypes.add_steps(
                span, window.text_end - (point - span.start), self.steps, self.scratch
            )
            return self.steps.size and is_same(<Step*>self.steps.data + self.steps.size - 1, after)
        span = clipped(letter, point + reach, walk)
        self.haplotypes.add_steps(span, window.text_start - 1, self.steps, self.scratch)
        steps = <Step*>self.steps.data
        if not (self.steps.size and is_same(steps, before)):
            return False
        for number in range(self.steps.size if after else 0):
            length = window.text_end - window.text_start + steps[number].start - after.start
            if steps[number].handle == after.handle and 0 <= length <= reach:
                if last < 0 or llabs(length - size) < llabs(text.end - point - size):
                    last, text.end = number, point + length
        if after:
            self.steps.size = last + 1
        return self.steps.size > 0

    cdef int align(self, const Site* site, Span text, int64_t floor, Detour* found) except -1 nogil:
        """Append to `edits`. If the best scores less than `floor`, any may be given."""
        cdef const Window* window = site.window
        cdef int64_t size = window.end - window.start, between = text.end - text.start
        cdef int64_t first = self.edits.size, shorter = min(size, between)
        cdef uint8_t* letters
        cdef Extension extension
        cdef Problem problem
        cdef Reach reach
        if window.start == 0 or window.end == site.read.length:
            self.extender.extend(
                End(site.read, window.start == 0, size, text.start), floor, self.edits, &extension
            )
            if window.start == 0:
                reverse_from(self.edits, first)
            found[0] = Detour(extension.score, extension.letters, extension.text)
            return 0
        found[0] = Detour(HOPELESS, size, text)
        reach = Reach(size, between, shorter - gap_cost(&site.read.scoring, llabs(size - between)))
        if fair_score(reach) < floor:
            return 0
        letters = <uint8_t*>reserve(self.text, between + 1)
        self.haplotypes.letters(text.start, between, letters)
        problem = Problem(
            site.read.letters + window.start, size, letters, between, &site.read.scoring
        )
        self.aligner.bridge(&problem, band_for(shorter), self.edits, &reach)
        reach.score = tally(&site.read.scoring, self.edits, first).score
        found.score = fair_score(reach)
        return 0


cdef inline bint is_same(const Step* one, const Step* other) noexcept nogil:
    return one.handle == other.handle and one.start == other.start


cdef inline uint64_t hash_of(const Step* steps, int64_t count) noexcept nogil:
    cdef uint64_t hashed = 1
    cdef int64_t number
    for number in range(count):
        hashed = scramble(hashed) + steps[number].handle
    return hashed
