"""Aligns a window of a read to each distinct way that haplotypes take through it.

A haplotype must share the alignment's place in the graph on both sides of the window, or on the
one side that an end of the read has. The walk that results then follows only links in use.
"""

cimport cython
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step, clipped
from wheelermap_cli.mapping._records cimport Window
from wheelermap_cli.mapping.align._aligner cimport (
    Aligner, Reach, band_for, fair_score, keep_either, reverse_from,
)
from wheelermap_cli.mapping.align._extension cimport End, Extender, Extension, nearest_meeting
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, deepest_loss, gap_cost

import numpy as np

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.records import STEP

cdef int64_t CONTESTED_LOSS = tuning.CONTESTED_LOSS
cdef int64_t MAX_ROUTES = tuning.MAX_ROUTES
cdef int64_t ROUTE_REACH = tuning.ROUTE_REACH
cdef int64_t ROUTE_SLACK = tuning.ROUTE_SLACK


@cython.final
cdef class Detours:
    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.extender = haplotypes, Extender(haplotypes, Aligner())
        self.edits, self.steps = Vector(np.int64), Vector(STEP)
        self.seen = Vector(np.uint64, MAX_ROUTES)

    cdef int find_best(
        self, const Site* site, const int64_t* anchors, int64_t count, Detour* best
    ) except -1 nogil:
        """From the occurrences of the window's anchor. Returns whether any beats the window."""
        cdef const Window* window = site.window
        cdef const Step* before = step_at(site, window.text_start - 1) if window.start else NULL
        cdef const Step* after = NULL
        cdef int64_t offset = (window.start if before else window.end) - window.anchor_start
        cdef uint64_t* seen = <uint64_t*>self.seen.data  # a hash of each route's steps
        cdef int64_t number = -1, routes = 0, earlier, stride, middle, own = window.score
        cdef Detour found
        cdef Range text, ignored
        if window.end < site.read.length:
            after = step_at(site, window.text_end)
        if before and after:
            own = fair_score(
                Reach(window.end - window.start, window.text_end - window.text_start, own)
            )
        best.score, self.edits.size = own, 0
        while number + 1 < count:
            number += 1
            if not self.route(site, anchors[number] + offset, before, after, &text):
                continue
            seen[routes], earlier, stride = hash_of(<Step*>self.steps.data, self.steps.size), 0, 2
            # Occurrences are sorted by what follows, so all between two of one route read the same.
            while window.start and number + stride < count:
                if not self.route(site, anchors[number + stride] + offset, before, after, &ignored):
                    break
                if hash_of(<Step*>self.steps.data, self.steps.size) != seen[routes]:
                    break
                number, stride = number + stride, 2 * stride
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
        self, const Site* site, int64_t point, const Step* before, const Step* after, Range* text
    ) except -1 nogil:
        """Fill `steps` and `text` from the point of a haplotype where the window starts or ends.

        Returns whether that haplotype meets the steps `before` and `after` the window.
        """
        cdef const Window* window = site.window
        cdef int64_t size = window.end - window.start, last
        cdef int64_t shift = llabs(window.text_end - window.text_start - size)
        cdef int64_t letter = point - (before != NULL)
        cdef int64_t reach = ROUTE_SLACK + min(size, ROUTE_REACH)
        cdef Range walk = self.haplotypes.walk_around(letter), span
        cdef const Step* steps
        cdef Step goal
        if before and after:
            reach = ROUTE_SLACK + size + min(shift, ROUTE_REACH)
        self.steps.size, text[0] = 0, Range(point, point)
        if not before:
            span = clipped(letter - reach, letter + 1, walk)
            self.haplotypes.add_steps(span, window.text_end - (point - span.start), self.steps)
            return self.steps.size and is_same(<Step*>self.steps.data + self.steps.size - 1, after)
        span = clipped(letter, point + reach, walk)
        self.haplotypes.add_steps(span, window.text_start - 1, self.steps)
        steps = <Step*>self.steps.data
        if not (self.steps.size and is_same(steps, before)):
            return False
        if not after:
            return True
        goal = after[0]
        goal.start -= window.text_end - window.text_start
        last = nearest_meeting(steps, self.steps.size, goal, size, reach)
        if last >= 0:
            self.steps.size, text.end = last + 1, point + steps[last].start - goal.start
        return last >= 0

    cdef int align(
        self, const Site* site, Range text, int64_t floor, Detour* found
    ) except -1 nogil:
        """Append to `edits`. If the best scores less than `floor`, any may be given."""
        cdef const Window* window = site.window
        cdef int64_t size = window.end - window.start, between = text.end - text.start
        cdef int64_t first = self.edits.size, shorter = min(size, between)
        cdef Extension extension
        cdef Reach reach
        if window.start == 0 or window.end == site.read.length:
            self.extender.extend(
                End(site.read, window.start == 0, size, text.start), floor, self.edits, &extension
            )
            if window.start == 0:
                reverse_from(self.edits, first)
            found[0] = Detour(extension.score, extension.letters, extension.text)
            if site.read.is_long and (  # it would undo the split at a short inversion
                deepest_loss(&site.read.scoring, self.edits, first, 0) > CONTESTED_LOSS
            ):
                found.score = HOPELESS
            return 0
        found[0] = Detour(HOPELESS, size, text)
        reach = Reach(size, between, shorter - gap_cost(&site.read.scoring, llabs(size - between)))
        if fair_score(reach) < floor:
            return 0
        self.extender.cross(
            site.read, Range(window.start, window.end), text, band_for(shorter), self.edits,
            &reach.score,
        )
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
