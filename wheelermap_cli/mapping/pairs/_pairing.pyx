"""Chooses the places of two mates together.

Mates face each other. So the haplotype of one is followed for a fragment's length, and where it
passes a segment that the other has on the opposite strand, that gives their distance.
"""

cimport cython
from libc.stdint cimport int32_t, int64_t
from libc.string cimport memset

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.mapping._haplotypes cimport Haplotypes, Span, clipped
from wheelermap_cli.mapping._quality cimport likeliest, odds, weigh
from wheelermap_cli.mapping._records cimport Alignment, Step
from wheelermap_cli.mapping._visits cimport MAX_VISITS, Visit, Visits, note_visit, visits_to
from wheelermap_cli.mapping.align._candidates cimport (
    MAX_CANDIDATES, Candidate, Candidates, steps_of,
)
from wheelermap_cli.mapping.pairs._rescue cimport Rescuer

import numpy as np

from wheelermap_cli.mapping.records import STEP

cdef int64_t MAX_RESCUES = 12  # near the candidates of one mate
cdef double RESCUE_RANGE = 35  # Phred: a candidate that is further behind a pair needs no partner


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
        self.visits, self.steps, self.scratch = Visits(), Vector(STEP), Vector(np.int64)

    cdef int choose(self, Choice* choice) except -1 nogil:
        """Also sets the candidates' likelihoods and supports."""
        cdef double[MAX_CANDIDATES] factors
        cdef int64_t firsts = self.first.count, seconds = self.second.count, number, searches
        cdef double first_total = weigh(self.first), second_total = weigh(self.second)
        self.measure()
        if self.rescues:
            searches = self.rescue_near(self.first, firsts, self.second, seconds)
            searches += self.rescue_near(self.second, seconds, self.first, firsts)
            if searches:
                first_total, second_total = weigh(self.first), weigh(self.second)
                self.measure()
        self.lend_support(self.first, self.second, second_total)
        self.lend_support(self.second, self.first, first_total)
        for number in range(self.first.count):
            factors[number] = self.first.items[number].support
        choice.first, choice.fragment = likeliest(self.first, factors), 0
        for number in range(self.second.count):
            factors[number] = 1
            if choice.first >= 0:
                factors[number] += self.support[self.fragments[choice.first][number]]
        choice.second = likeliest(self.second, factors)
        if min(choice.first, choice.second) >= 0:
            choice.fragment = self.fragments[choice.first][choice.second]
        return 0

    cdef int measure(self) except -1 nogil:
        """Fill `fragments`. The haplotypes of the two mates may differ between them."""
        cdef int64_t number
        for number in range(self.first.count):
            memset(self.fragments[number], 0, self.second.count * sizeof(int32_t))
        if self.first.count and self.second.count:
            self.measure_from(self.first, self.second)
            if self.first.count + self.second.count > 2 or not self.fragments[0][0]:
                self.measure_from(self.second, self.first)
        return 0

    cdef int measure_from(self, Candidates mate, Candidates other) except -1 nogil:
        cdef const Visit* visits[MAX_VISITS]
        cdef const Alignment* alignment
        cdef const Step* steps = steps_of(other)
        cdef int64_t number, step, visit, length
        cdef int32_t* known
        cdef Span text
        self.visits.clear()
        for number in range(other.count):
            alignment = &other.items[number].alignment
            for step in range(alignment.first_step, alignment.end_step):
                note_visit(self.visits, steps[step].handle ^ 1, steps[step].start, number)
        for number in range(mate.count):
            alignment = &mate.items[number].alignment
            text, self.steps.size = self.fragment_from(alignment), 0
            self.haplotypes.add_steps(
                text, alignment.end + text.start - alignment.end_position, self.steps, self.scratch
            )
            steps = <Step*>self.steps.data
            for step in range(self.steps.size):
                for visit in range(visits_to(self.visits, steps[step].handle, visits)):
                    length = steps[step].end + visits[visit].start
                    known = self.fragment(mate, number, visits[visit].visitor)
                    if 0 < length < self.support.shape[0]:
                        if self.support[length] > self.support[known[0]]:
                            known[0] = length
        return 0

    cdef Span fragment_from(self, const Alignment* alignment) noexcept nogil:
        """The longest fragment that starts with a read, on the haplotype where it ends."""
        cdef int64_t start = alignment.end_position - alignment.end
        return clipped(
            start, start + self.support.shape[0],
            self.haplotypes.walk_around(alignment.end_position - 1),
        )

    cdef int rescue_near(
        self, Candidates mate, int64_t measured, Candidates other, int64_t count
    ) except -1 nogil:
        """Search for `other` near the good candidates that have no partner.

        `fragments` covers the first `measured` and `count` of them. Returns how many searches hit.
        """
        cdef const Candidate* candidate
        cdef int64_t number, searches = 0, fruitful = 0, hits
        cdef double best_paired = -2 * RESCUE_RANGE
        cdef Span text
        for number in range(measured):
            if self.has_partner(mate, number, count):
                best_paired = max(best_paired, mate.items[number].likelihood)
        for number in range(measured):
            candidate = &mate.items[number]
            if (
                searches == MAX_RESCUES or candidate.likelihood < best_paired - RESCUE_RANGE
                or self.has_partner(mate, number, count)
            ):
                continue
            text = self.fragment_from(&candidate.alignment)
            if text.end <= text.start:
                continue
            text = Span(
                self.haplotypes.mirror(text.end) + 1, self.haplotypes.mirror(text.start) + 1
            )
            hits = self.rescuer.search(&other.read, text)
            other.add(self.rescuer.hits, hits, 2 * other.read.scoring.margin)
            searches, fruitful = searches + 1, fruitful + (hits > 0)
        return fruitful

    cdef int32_t* fragment(self, Candidates mate, int64_t own, int64_t others) noexcept nogil:
        return &self.fragments[own][others] if mate is self.first else &self.fragments[others][own]

    cdef bint has_partner(self, Candidates mate, int64_t own, int64_t count) noexcept nogil:
        cdef int64_t number
        for number in range(count):
            if self.fragment(mate, own, number)[0]:
                return True
        return False

    cdef void lend_support(self, Candidates mate, Candidates other, double total) noexcept nogil:
        """Each partner supports a candidate by its own share of `total`."""
        cdef Candidate* candidate
        cdef int64_t number, partner, length
        for number in range(mate.count):
            candidate = &mate.items[number]
            for partner in range(other.count):
                length = self.fragment(mate, number, partner)[0]
                if length:
                    candidate.support += self.support[length] * (
                        odds(other.items[partner].likelihood) / total
                    )
                    if candidate.copies > 1 and other.items[partner].copies > 1:
                        candidate.mapq_limit = 0  # the copies that were not listed pair as well
