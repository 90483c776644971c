"""Turns a chain into an alignment: bridges the gaps between its links, and extends its ends.

The links are exact, so only the letters around them are fetched from the index. The text of the
alignment is a few pieces of haplotypes, which meet on shared segments.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy

from wheelermap_cli.core._vector cimport Vector, extend, push, reserve
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span, clipped, leave_open_step
from wheelermap_cli.mapping._records cimport MATCH, Alignment, Step, edit_of
from wheelermap_cli.mapping.align._aligner cimport (
    Aligner, Problem, Reach, band_for, keep_either, reverse_from,
)
from wheelermap_cli.mapping.align._chaining cimport Link
from wheelermap_cli.mapping.align._extension cimport End, Extender, Extension
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, Read, Tally, tally

import numpy as np

from wheelermap_cli.mapping.records import STEP


cdef enum:
    MAX_CELLS = 1 << 23  # of one bridge; the read is split at a larger one
    ZIGZAG_GAP = 12  # letters: the shortest gap that starts a zigzag
    LONGEST_ZIGZAG = 5000
    ZIGZAG_BAND = 48


@cython.final
cdef class Stitcher:
    """Alignments refer to its `steps` and `edits`, which the caller empties between reads."""

    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.aligner = haplotypes, Aligner()
        self.steps, self.edits, self.inner = Vector(STEP), Vector(np.int64), Vector(np.int64)
        self.pieces, self.scratch = Vector(f"V{sizeof(Span)}"), Vector(np.int64)
        self.extender, self.text = Extender(haplotypes, self.aligner), Vector(np.uint8)
        self.route = Vector(STEP)

    cdef int64_t align(
        self, const Read* read, const Link* links, int64_t count, int64_t floor, Alignment* result
    ) except -1 nogil:
        """Align as many links as belong together, and return how many.

        If the alignment's merit cannot reach `floor`, its score is HOPELESS.
        """
        cdef int64_t joined = self.join(read, links, count), end = links[joined - 1].end
        cdef int64_t best_right = read.length - end + read.scoring.end_bonus
        cdef int64_t good_end = read.scoring.end_bonus - 1 - read.scoring.mismatch
        cdef Extension left, right
        cdef Tally whole
        floor -= tally(&read.scoring, self.inner, 0).score
        result.read, result.first_edit, result.score = read.number, self.edits.size, HOPELESS
        self.extender.extend(
            End(read, True, links.start, links.position), floor - best_right, self.edits, &left
        )
        if left.score + best_right < floor:
            return joined
        reverse_from(self.edits, result.first_edit)
        memcpy(extend(self.edits, self.inner.size), self.inner.data, 8 * self.inner.size)
        self.extender.extend(
            End(read, False, read.length - end, position_after(&links[joined - 1])),
            floor - left.score, self.edits, &right,
        )
        if left.score + right.score < floor:
            return joined
        (<Span*>self.pieces.data)[0], (<Span*>extend(self.pieces, 1))[0] = left.text, right.text
        result.start, result.end = links.start - left.letters, end + right.letters
        result.position, result.end_position = left.text.start, right.text.end
        result.has_poor_end = (
            left.score < links.start + good_end or right.score < read.length - end + good_end
        )
        whole = tally(&read.scoring, self.edits, result.first_edit)
        result.end_edit, result.matches, result.edits = self.edits.size, whole.matches, whole.edits
        result.mapq = result.fragment = 0
        if whole.score >= read.scoring.least:
            self.add_walk(result)
            if result.end_step > result.first_step:
                result.score = whole.score
        return joined

    cdef int64_t join(self, const Read* read, const Link* links, int64_t count) except -1 nogil:
        """Fill `inner` with the edits from the first link on, and `pieces` with their text.

        The first piece is left free for the read's start.
        """
        cdef const Link* link
        cdef int64_t number, switch = 0, before, leaves, behind = 0
        cdef int64_t left = 0, right = 0, first_edit = 0, pieces = 0  # of the latest zigzag
        self.inner.size, self.pieces.size = 0, 1
        for number in range(count):
            link, before = &links[number], self.inner.size
            if number > right and llabs(shift_before(link)) >= ZIGZAG_GAP:
                left, right = number - 1, end_of_zigzag(links, number, count)
                first_edit, pieces = before, self.pieces.size
            if number:
                if not self.bridge(read, link, &switch):
                    self.inner.size = before
                    return number
                behind, leaves = link.between - switch, position_after(link - 1)
                if number == right and self.straighten(
                    read, &links[left], link, first_edit, &switch
                ):
                    self.pieces.size, behind, leaves = pieces, 0, position_after(&links[left])
                (<Span*>self.pieces.data)[self.pieces.size - 1].end = leaves + switch
            (<Span*>extend(self.pieces, 1))[0] = Span(link.position - behind, position_after(link))
            push(self.inner, edit_of(MATCH, link.end - link.start, 0))
        return count

    cdef int bridge(self, const Read* read, const Link* link, int64_t* switch) except -1 nogil:
        """Align the letters before a link, along the better of the two haplotypes.

        Returns whether they belong in one alignment.
        """
        cdef const Link* previous = link - 1
        cdef int64_t size = link.start - previous.end, between = link.between
        cdef int64_t shift = llabs(between - size), shorter = min(size, between)
        cdef int64_t band = band_for(shorter), first = self.inner.size, middle
        cdef int64_t leaves = position_after(previous)
        cdef int64_t early = link.first_switch, late = link.last_switch
        cdef uint8_t* text = <uint8_t*>reserve(self.text, 2 * between + 1)
        cdef uint8_t* other = text + between
        cdef const uint8_t* query = read.letters + previous.end
        cdef Problem problem = Problem(query, size, text, between, &read.scoring)
        cdef Reach reach, other_reach
        if shorter * (shift + 2 * band) > MAX_CELLS:
            return False
        if between - size > min(previous.end, read.length - link.start):
            return False  # a deletion longer than the end beyond it: that is a piece of its own
        switch[0] = early
        self.haplotypes.letters(leaves, late, other)
        memcpy(text, other, early)
        self.haplotypes.letters(link.position - between + early, between - early, text + early)
        self.aligner.bridge(&problem, band, self.inner, &reach)
        if memcmp(text, other, late):
            memcpy(other + late, text + late, between - late)
            problem.text, middle = other, self.inner.size
            self.aligner.bridge(&problem, band, self.inner, &other_reach)
            keep_either(self.inner, first, middle, other_reach.score > reach.score)
            if other_reach.score > reach.score:
                switch[0], reach = late, other_reach
        return reach.score + shift >= -read.scoring.split

    cdef int straighten(
        self, const Read* read, const Link* left, const Link* right, int64_t first, int64_t* between
    ) except -1 nogil:
        """Go from one link to a later one along the first's haplotype, and leave out the rest.

        If that beats the edits from `first` on, replace them, set `between`, and return True.
        """
        cdef int64_t size = right.start - left.end, leaves = position_after(left)
        cdef int64_t middle = self.inner.size, length = -1, number, found, zigzag
        cdef Span text = clipped(
            leaves, leaves + size + 4 * ZIGZAG_BAND, self.haplotypes.walk_around(leaves - 1)
        )
        cdef const Step* steps
        cdef Problem problem
        cdef Reach reach
        cdef bint is_better
        self.route.size = 0
        self.haplotypes.add_steps(
            Span(right.position, right.position + 1), 0, self.route, self.scratch
        )
        self.haplotypes.add_steps(text, 0, self.route, self.scratch)
        steps = <Step*>self.route.data
        for number in range(1, self.route.size):
            found = steps[number].start - steps[0].start
            if steps[number].handle == steps[0].handle and 0 <= found <= text.end - text.start:
                if length < 0 or llabs(found - size) < llabs(length - size):
                    length = found
        if length < max(size - 4 * ZIGZAG_BAND, 0):
            return False
        problem = Problem(
            read.letters + left.end, size, <uint8_t*>reserve(self.text, length + 1), length,
            &read.scoring,
        )
        self.haplotypes.letters(leaves, length, <uint8_t*>self.text.data)
        zigzag = tally(&read.scoring, self.inner, first).score
        self.aligner.bridge(&problem, ZIGZAG_BAND, self.inner, &reach)
        is_better = tally(&read.scoring, self.inner, middle).score > zigzag
        keep_either(self.inner, first, middle, is_better)
        between[0] = length if is_better else between[0]
        return is_better

    cdef int add_walk(self, Alignment* result) except -1 nogil:
        cdef const Span* pieces = <Span*>self.pieces.data
        cdef int64_t number = 0, reached = result.start
        cdef Span text
        result.first_step = self.steps.size
        while number < self.pieces.size:
            text, number = pieces[number], number + 1
            while number < self.pieces.size and pieces[number].start == text.end:
                text.end, number = pieces[number].end, number + 1
            leave_open_step(self.steps, result.first_step, reached)
            self.haplotypes.add_steps(text, reached, self.steps, self.scratch)
            reached += text.end - text.start
        result.end_step, result.text_letters = self.steps.size, reached - result.start
        return 0


cdef inline int64_t position_after(const Link* link) noexcept nogil:
    return link.position + link.end - link.start


cdef inline int64_t shift_before(const Link* link) noexcept nogil:
    """Letters of text less letters of the read, since the link before."""
    return link.between - (link.start - (link - 1).end)


cdef int64_t end_of_zigzag(const Link* links, int64_t first, int64_t count) noexcept nogil:
    """The link by which the gap before the `first` is mostly undone, or 0.

    In a tandem repeat, an error can make a seed for another unit, which leads a chain astray.
    """
    cdef int64_t number, gap = shift_before(&links[first]), shift = gap
    for number in range(first + 1, count):
        if links[number].start - links[first - 1].end > LONGEST_ZIGZAG:
            break
        shift += shift_before(&links[number])
        if 2 * llabs(shift) < llabs(gap):
            return number
    return 0
