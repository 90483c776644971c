"""Measures the distances between the candidates of two mates, and looks for missing partners.

Mates face each other. So the haplotype of one is followed for a fragment's length, and where it
passes a segment that the other has on the opposite strand, that gives their distance.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from wheelermap_cli.core._vector cimport Vector, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step, clipped
from wheelermap_cli.mapping._records cimport Alignment, Hit
from wheelermap_cli.mapping._visits cimport Visit, Visits, note_visit, visits_to
from wheelermap_cli.mapping._weighing cimport (
    Candidate, Choice, Fragments, choose_pair, fragment_of, from_other_mate, weigh,
)
from wheelermap_cli.mapping.align._candidates cimport Candidates, steps_of
from wheelermap_cli.mapping.pairs._rescue cimport Rescuer

import numpy as np

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.records import STEP

cdef int64_t MAX_RESCUES = tuning.MAX_RESCUES
cdef int LEAST_RESCUED = tuning.LEAST_RESCUED
cdef double USUAL_SUPPORT = tuning.USUAL_SUPPORT
cdef double RESCUE_RANGE = tuning.RESCUE_RANGE
cdef double LONE_RESCUE_RANGE = tuning.LONE_RESCUE_RANGE


@cython.final
cdef class Pairer:
    def __init__(
        self,
        Haplotypes haplotypes not None,
        Candidates first not None,
        Candidates second not None,
        const double[::1] support,
        bint rescues,
    ):
        """`support[n]` is how much likelier mates are as a fragment of n letters than apart."""
        if len(support) < 2 or support[0]:
            raise ValueError("a fragment needs letters")
        self.haplotypes, self.first, self.second = haplotypes, first, second
        self.support, self.rescues, self.rescuer = support, rescues, Rescuer(haplotypes)
        self.visits, self.steps = Visits(), Vector(STEP)
        self.lengths = Vector(np.int32)
        self.usual = np.flatnonzero(np.greater_equal(support, USUAL_SUPPORT)).max(initial=0)

    cdef int choose(self, Choice* choice) except -1 nogil:
        """Also sets the candidates' likelihoods and supports."""
        cdef int64_t firsts = self.first.count, seconds = self.second.count, searches
        cdef double first_total = weigh(self.first), second_total = weigh(self.second)
        cdef bint has_mate = self.first.read.length and self.second.read.length
        self.first.work.pair = self.second.work.pair = has_mate
        self.measure()
        if self.rescues and has_mate:
            searches = self.rescue_near(self.first, firsts, self.second, seconds, self.fragments)
            searches += self.rescue_near(
                self.second, seconds, self.first, firsts, from_other_mate(self.fragments)
            )
            if searches:
                first_total, second_total = weigh(self.first), weigh(self.second)
                self.measure()
        choice[0] = choose_pair(self.first, self.second, self.fragments, first_total, second_total)
        return 0

    cdef int measure(self) except -1 nogil:
        """Fill `fragments`. The haplotypes of the two mates may differ between them.

        Most pairs have one candidate each and a usual length, so the shorter way is tried first.
        """
        cdef Fragments mirrored
        cdef int64_t longest = self.support.shape[0]
        cdef int64_t size = self.first.count * self.second.count
        cdef int32_t* lengths = <int32_t*>reserve(self.lengths, size)
        memset(lengths, 0, size * sizeof(int32_t))
        self.fragments = Fragments(lengths, self.second.count, 1, &self.support[0])
        mirrored = from_other_mate(self.fragments)
        if size == 1:
            self.measure_from(self.first, self.second, self.fragments, self.usual)
        if not size or size == 1 and lengths[0]:
            return 0
        self.measure_from(self.first, self.second, self.fragments, longest)
        if not (
            self.are_settled(self.fragments, self.first.count, self.second.count)
            and self.are_settled(mirrored, self.second.count, self.first.count)
        ):
            self.measure_from(self.second, self.first, mirrored, longest)
        return 0

    cdef int measure_from(
        self, Candidates mate, Candidates other, Fragments fragments, int64_t reach
    ) except -1 nogil:
        cdef const Visit** visits = self.visits.found
        cdef const Alignment* alignment
        cdef const Step* steps = steps_of(other)
        cdef int64_t number, step, visit, length
        cdef int32_t* known
        cdef Range text
        self.visits.clear()
        for number in range(other.count):
            alignment = &other.items[number].alignment
            for step in range(alignment.first_step, alignment.end_step):
                note_visit(self.visits, steps[step].handle ^ 1, steps[step].start, number)
        for number in range(mate.count):
            alignment = &mate.items[number].alignment
            text, self.steps.size = self.fragment_from(alignment, reach), 0
            self.haplotypes.add_steps(
                text, alignment.end + text.start - alignment.end_position, self.steps
            )
            steps = <Step*>self.steps.data
            for step in range(self.steps.size):
                for visit in range(visits_to(self.visits, steps[step].handle)):
                    length = steps[step].end + visits[visit].start
                    known = fragment_of(fragments, number, visits[visit].visitor)
                    if 0 < length < self.support.shape[0]:
                        if self.support[length] > self.support[known[0]]:
                            known[0] = length
        return 0

    cdef bint are_settled(self, Fragments fragments, int64_t owns, int64_t others) noexcept nogil:
        """Whether each candidate of a mate has a partner at a usual distance."""
        cdef int64_t own, other
        for own in range(owns):
            for other in range(others):
                if self.support[fragment_of(fragments, own, other)[0]] >= USUAL_SUPPORT:
                    break
            else:
                return False
        return True

    cdef Range fragment_from(self, const Alignment* alignment, int64_t reach) noexcept nogil:
        """A fragment of `reach` letters that starts with a read, on the haplotype where it ends."""
        cdef int64_t start = alignment.end_position - alignment.end
        return clipped(
            start, start + reach, self.haplotypes.walk_around(alignment.end_position - 1),
        )

    cdef int rescue_near(
        self, Candidates mate, int64_t measured, Candidates other, int64_t count,
        Fragments fragments,
    ) except -1 nogil:
        """Search for `other` near the good candidates that have no partner.

        `fragments` covers the first `measured` and `count` of them. Returns how many searches hit.
        """
        cdef const Candidate* candidate
        cdef int64_t number, searches = 0, fruitful = 0, hits
        cdef double least = -LONE_RESCUE_RANGE
        cdef Range text
        if not count:
            other.read.scoring.least = min(other.read.scoring.least, LEAST_RESCUED)
        for number in range(measured):
            if has_partner(fragments, number, count):
                least = max(least, mate.items[number].likelihood - RESCUE_RANGE)
        for number in range(measured):
            candidate = &mate.items[number]
            if (
                searches == MAX_RESCUES or candidate.likelihood < least
                or has_partner(fragments, number, count)
            ):
                continue
            text = self.fragment_from(&candidate.alignment, self.support.shape[0])
            if text.end <= text.start:
                continue
            text = Range(
                self.haplotypes.mirror(text.end) + 1, self.haplotypes.mirror(text.start) + 1
            )
            hits = self.rescuer.search(&other.read, text)
            other.add(<Hit*>self.rescuer.hits.data, hits, True)
            other.work.rescue += 1
            searches, fruitful = searches + 1, fruitful + (hits > 0)
        return fruitful


cdef bint has_partner(Fragments fragments, int64_t own, int64_t count) noexcept nogil:
    cdef int64_t number
    for number in range(count):
        if fragment_of(fragments, own, number)[0]:
            return True
    return False
