"""Turns a chain into an alignment: bridges the gaps between its links, and extends its ends.

The links are exact, so only the letters around them are fetched from the index. The text of the
alignment is a few pieces of haplotypes, which meet on shared segments.
"""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memcmp, memcpy

from wheelermap_cli.core._vector cimport Vector, extend, push, reserve
from wheelermap_cli.index.graph._haplotypes cimport (
    Haplotypes, Range, Step, clipped, leave_open_step,
)
from wheelermap_cli.mapping._records cimport DELETION, MATCH, Alignment, edit_of, kind_of, next_run
from wheelermap_cli.mapping.align._aligner cimport (
    Aligner, Problem, Reach, band_for, keep_either, reverse_from,
)
from wheelermap_cli.mapping.align._chaining cimport Link
from wheelermap_cli.mapping.align._extension cimport End, Extender, Extension, nearest_meeting
from wheelermap_cli.mapping.align._scoring cimport (
    HOPELESS, Read, Scoring, Totals, deepest_loss, run_score, totals_of,
)

import numpy as np

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.records import STEP

cdef int64_t CONTESTED_LOSS = tuning.CONTESTED_LOSS
cdef double NOISE_PER_LETTER = tuning.NOISE_PER_LETTER
cdef int64_t DEEPEST_DEBT = tuning.DEEPEST_DEBT
cdef int64_t MAX_CELLS = tuning.MAX_CELLS
cdef int64_t ZIGZAG_GAP = tuning.ZIGZAG_GAP
cdef int64_t LONGEST_ZIGZAG = tuning.LONGEST_ZIGZAG
cdef int64_t ZIGZAG_BAND = tuning.ZIGZAG_BAND
cdef int64_t ZIGZAG_SLACK = tuning.ZIGZAG_SLACK


@cython.final
cdef class Stitcher:
    """Alignments refer to its `steps` and `edits`, which the caller empties between reads."""

    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.aligner = haplotypes, Aligner()
        self.steps, self.edits, self.inner = Vector(STEP), Vector(np.int64), Vector(np.int64)
        self.pieces = Vector(f"V{sizeof(Range)}")
        self.extender, self.text = Extender(haplotypes, self.aligner), Vector(np.uint8)
        self.route = Vector(STEP)

    cdef int64_t join(self, const Read* read, const Link* links, int64_t count) except -1 nogil:
        """Fill `inner` with the edits from the first link on, and `pieces` with their text.

        Returns how many links belong together. Where noisy stretches would cost a long read's
        alignment more than it has, it ends before that, so that not all of it is lost.
        """
        cdef int64_t joined = self.bridge_all(read, links, count), letters, kept = 1
        if joined == 1 or not read.is_long:
            return joined
        if totals_of(&read.scoring, self.inner, 0).score >= read.scoring.least:
            return joined
        letters = letters_worth_reporting(&read.scoring, self.inner)
        while kept < joined and links[kept].end <= links.start + letters:
            kept += 1
        return self.bridge_all(read, links, kept)

    cdef int64_t bridge_all(
        self, const Read* read, const Link* links, int64_t count
    ) except -1 nogil:
        """As `join`, up to the first bridge that fails.

        Each link has a piece of its own haplotype, from the switch before it to the switch after
        it. The first piece is left free for the read's start.

            links    =========             =========
            pieces   [ haplotype 1   ][ haplotype 2 ]
                              <switch>
                              <--between-->
        """
        cdef const Link* link
        cdef Zigzag zigzag = Zigzag(0, 0, 0, 0)
        cdef int64_t number, switch = 0, score = 0, edits, start
        self.inner.size, self.pieces.size = 0, 1
        for number in range(count):
            link, edits, start = &links[number], self.inner.size, links[number].position
            if number > zigzag.right and llabs(shift_before(link)) >= ZIGZAG_GAP:
                zigzag = Zigzag(
                    number - 1, end_of_zigzag(links, number, count), edits, self.pieces.size
                )
            if number:
                if not self.bridge(read, link, &switch, &score) or score < -DEEPEST_DEBT:
                    self.inner.size = edits
                    return number
                if not (number == zigzag.right and self.straighten(read, links, zigzag)):
                    last_piece(self.pieces).end = position_after(link - 1) + switch
                    start -= link.between - switch
            (<Range*>extend(self.pieces, 1))[0] = Range(start, position_after(link))
            push(self.inner, edit_of(MATCH, link.end - link.start, 0))
            score += link.end - link.start
        return count

    cdef int bridge(
        self, const Read* read, const Link* link, int64_t* switch, int64_t* score
    ) except -1 nogil:
        """Align the letters before a link, along the better of two haplotypes, and add to `score`.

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
        score[0] += reach.score
        if link.is_contested:
            return deepest_loss(&read.scoring, self.inner, first, 0) <= CONTESTED_LOSS
        return shorter - reach.score <= read.scoring.split or (  # which is all that it loses
            deepest_loss(&read.scoring, self.inner, first, NOISE_PER_LETTER) <= read.scoring.split
        )

    cdef int straighten(self, const Read* read, const Link* links, Zigzag zigzag) except -1 nogil:
        r"""Try the way from the left link to the right one along the left's haplotype.

            zigzag     ====\         /====      a stray hit, one unit of a tandem repeat away
                            \=======/
            straight   ====...........====

        If that is better, it replaces the edits and pieces between them. Returns whether it is.
        """
        cdef const Link* left = &links[zigzag.left]
        cdef const Link* right = &links[zigzag.right]
        cdef int64_t size = right.start - left.end, leaves = position_after(left)
        cdef int64_t middle = self.inner.size, meeting, crooked, straight
        cdef Range text = clipped(
            leaves, leaves + size + ZIGZAG_SLACK, self.haplotypes.walk_around(leaves - 1)
        )
        cdef const Step* steps
        self.route.size, self.zigzags = 0, self.zigzags + 1
        self.haplotypes.add_steps(  # the goal, ahead of the haplotype's steps
            Range(right.position, right.position + 1), 0, self.route
        )
        self.haplotypes.add_steps(text, 0, self.route)
        steps = <Step*>self.route.data
        meeting = nearest_meeting(
            steps + 1, self.route.size - 1, steps[0], size, text.end - text.start
        )
        if meeting < 0:
            return False
        text = Range(leaves, leaves + steps[1 + meeting].start - steps[0].start)
        if text.end - text.start < size - ZIGZAG_SLACK:
            return False
        crooked = totals_of(&read.scoring, self.inner, zigzag.first_edit).score
        self.extender.cross(
            read, Range(left.end, right.start), text, ZIGZAG_BAND, self.inner, &straight
        )
        keep_either(self.inner, zigzag.first_edit, middle, straight > crooked)
        if straight > crooked:
            self.pieces.size = zigzag.pieces
            last_piece(self.pieces).end = text.end
        return straight > crooked

    cdef int finish(
        self, const Read* read, const Link* first, const Link* last, Range bounds, int64_t floor,
        Alignment* result,
    ) except -1 nogil:
        """Extend what was joined last, within the bounds of the read's letters.

        If the alignment's merit cannot reach `floor`, its score is HOPELESS.
        """
        cdef int64_t end = last.end
        cdef int64_t best_right = read.length - end + read.scoring.end_bonus
        cdef int64_t good_end = read.scoring.end_bonus - 1 - read.scoring.mismatch
        cdef Extension left, right
        cdef Totals whole
        cdef Read before = read[0], after = read[0]  # as the two ends see it
        if bounds.start:
            before.letters, before.scoring.end_bonus = read.letters + bounds.start, 0
        if bounds.end < read.length:
            after.length, after.scoring.end_bonus = bounds.end, 0
        floor -= totals_of(&read.scoring, self.inner, 0).score
        result.read, result.first_edit, result.score = read.number, self.edits.size, HOPELESS
        self.extender.extend(
            End(&before, True, first.start - bounds.start, first.position), floor - best_right,
            self.edits, &left,
        )
        if left.score + best_right < floor:
            return 0
        reverse_from(self.edits, result.first_edit)
        memcpy(extend(self.edits, self.inner.size), self.inner.data, 8 * self.inner.size)
        self.extender.extend(
            End(&after, False, bounds.end - end, position_after(last)), floor - left.score,
            self.edits, &right,
        )
        if left.score + right.score < floor:
            return 0
        (<Range*>self.pieces.data)[0], (<Range*>extend(self.pieces, 1))[0] = left.text, right.text
        result.start, result.end = first.start - left.letters, end + right.letters
        result.position, result.end_position = left.text.start, right.text.end
        result.has_poor_end = (
            left.score < first.start + good_end or right.score < read.length - end + good_end
        )
        whole = totals_of(&read.scoring, self.edits, result.first_edit)
        result.end_edit, result.matches, result.edits = self.edits.size, whole.matches, whole.edits
        result.mapq = result.fragment = result.ties = result.is_secondary = 0
        if whole.score >= read.scoring.least:
            self.add_walk(result)
            if result.end_step > result.first_step:
                result.score = whole.score
        return 0

    cdef int add_walk(self, Alignment* result) except -1 nogil:
        cdef const Range* pieces = <Range*>self.pieces.data
        cdef int64_t number = 0, reached = result.start
        cdef Range text
        result.first_step = self.steps.size
        while number < self.pieces.size:
            text, number = pieces[number], number + 1
            while number < self.pieces.size and pieces[number].start == text.end:
                text.end, number = pieces[number].end, number + 1
            leave_open_step(self.steps, result.first_step, reached)
            self.haplotypes.add_steps(text, reached, self.steps)
            reached += text.end - text.start
        result.end_step, result.text_letters = self.steps.size, reached - result.start
        return 0


cdef inline Range* last_piece(Vector pieces) noexcept nogil:
    return <Range*>pieces.data + pieces.size - 1


cdef inline int64_t position_after(const Link* link) noexcept nogil:
    return link.position + link.end - link.start


cdef inline int64_t shift_before(const Link* link) noexcept nogil:
    """Letters of text less letters of the read, since the link before."""
    return link.between - (link.start - (link - 1).end)


cdef int64_t letters_worth_reporting(const Scoring* scoring, Vector edits) noexcept nogil:
    """Those of the read in the longest prefix of the edits that has the least score."""
    cdef const int64_t* edit = <int64_t*>edits.data
    cdef int64_t kind, length, letters = 0, score = 0, most = 0
    while edit < <int64_t*>edits.data + edits.size:
        kind = kind_of(edit[0])
        length = next_run(&edit, <int64_t*>edits.data + edits.size)
        score += run_score(scoring, kind, length)
        letters += 0 if kind == DELETION else length
        most = letters if score >= scoring.least else most
    return most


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
