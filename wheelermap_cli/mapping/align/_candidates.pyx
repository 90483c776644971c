"""The places that one read may come from, each with its alignment."""

cimport cython
from libc.stdint cimport int64_t, uint8_t
from libc.stdlib cimport llabs
from libc.string cimport memset

from wheelermap_cli.core._vector cimport Vector, extend, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step
from wheelermap_cli.mapping._records cimport Alignment, Hit, SeedEvidence
from wheelermap_cli.mapping._weighing cimport Candidate, Contest, evidence_of, merge
from wheelermap_cli.mapping.align._chaining cimport Chain, Chainer, Link, mostly_overlap
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, Read
from wheelermap_cli.mapping.align._stitching cimport Stitcher, merit_of

import numpy as np

from wheelermap_cli.mapping import tuning

cdef int64_t MAX_CANDIDATES = tuning.MAX_CANDIDATES
cdef int64_t ALIGNMENT_BUDGET = tuning.ALIGNMENT_BUDGET
cdef int64_t ALIGNMENT_BUDGET_PER_LETTER = tuning.ALIGNMENT_BUDGET_PER_LETTER
cdef int64_t LEAST_ALIGNMENT_COST = tuning.LEAST_ALIGNMENT_COST
cdef int64_t RESCUE_MARGIN_FACTOR = tuning.RESCUE_MARGIN_FACTOR
cdef double WEAK_CHAIN_SHARE = tuning.WEAK_CHAIN_SHARE
cdef double WEAK_CHAIN_SLACK = tuning.WEAK_CHAIN_SLACK
cdef int64_t LETTERS_PER_CANDIDATE = tuning.LETTERS_PER_CANDIDATE
cdef int64_t SHORTEST_STRAY = tuning.SHORTEST_STRAY


cdef int64_t seeded_letters(
    const Alignment* alignment, const Hit* hits, int64_t count
) noexcept nogil:
    """Those of an alignment's letters that any hit covers, but for those of chance."""
    cdef int64_t number, reached = alignment.start, seeded = 0, end
    for number in range(count):
        if hits[number].end - hits[number].start < SHORTEST_STRAY:
            continue
        end = min(hits[number].end, alignment.end)
        seeded += max(end - max(hits[number].start, reached), 0)
        reached = max(reached, end)
    return seeded


@cython.final
cdef class Candidates(Contest):
    def __init__(self, Haplotypes haplotypes not None, bint is_mate):
        self.is_mate, self.is_tried = is_mate, Vector(np.uint8)
        self.chainer, self.stitcher = Chainer(haplotypes), Stitcher(haplotypes)
        self.room = Vector(f"V{sizeof(Candidate)}", MAX_CANDIDATES)
        self.items = <Candidate*>self.room.data
        self.edits = self.stitcher.edits

    cdef void begin(self, Read read, SeedEvidence seeds) noexcept nogil:
        self.read, self.seeds, self.count, self.work = read, seeds, 0, Work(0, 0, 0, 0, 0, 0)
        self.stitcher.steps.size = self.stitcher.edits.size = self.stitcher.zigzags = 0

    cdef int add(self, const Hit* hits, int64_t count, bint is_rescue) except -1 nogil:
        """Chain hits, and align the chains from the best down.

        Rivals may spend the budget, so a long read has a second one for letters that are left.
        """
        cdef const Chain* chain
        cdef int64_t number
        if not count:
            return 0
        self.budget = ALIGNMENT_BUDGET + ALIGNMENT_BUDGET_PER_LETTER * self.read.length
        self.spent = 0
        if self.read.is_long:
            memset(reserve(self.is_tried, self.read.length), False, self.read.length)
        self.work.chain += 1
        self.work.chain_far += self.chainer.chain(&self.read, hits, count)
        for number in range(self.chainer.chains.size):
            chain = <Chain*>self.chainer.chains.data + number
            if self.is_worth_aligning(chain):
                self.align_pieces(chain, hits, count, is_rescue)
            if self.spent > self.budget * (1 + self.read.is_long):
                break
        self.work.straighten = self.stitcher.zigzags
        return 0

    cdef int align_pieces(
        self, const Chain* chain, const Hit* hits, int64_t count, bint is_rescue
    ) except -1 nogil:
        """Keep each alignment of a chain's links that is within a margin of its best rival.

        Where the chain is split for another, the pieces stop short of each other's links.
        Otherwise they would run on through a short inversion, and be one again.
        """
        cdef const Link* links = <Link*>self.chainer.links.data
        cdef int64_t margin = self.read.scoring.margin * (RESCUE_MARGIN_FACTOR if is_rescue else 1)
        cdef int64_t link, first, end = chain.first_link, floor
        cdef int64_t extended = self.stitcher.extender.letters_aligned
        cdef const Candidate* rival
        cdef Candidate found
        cdef Chain piece
        cdef Range bounds
        found.fit, found.likelihood, found.support = 0, 0, 1
        found.factor, found.is_reported, found.is_covered = 0, False, False
        while end < chain.end_link:
            self.work.align += 1
            first = end
            end += self.stitcher.join(&self.read, links + first, chain.end_link - first)
            piece, bounds = part_of(links, first, end), Range(0, self.read.length)
            rival, floor = self.rival_of(&piece), self.read.scoring.least
            if rival:
                if end - first < chain.end_link - chain.first_link and is_weak(&piece, rival):
                    continue
                floor = max(floor, rival.merit - margin)
            if links[first].is_contested:
                bounds.start = links[first - 1].end
            if end < chain.end_link and links[end].is_contested:
                bounds.end = links[end].start
            self.stitcher.finish(
                &self.read, links + first, links + end - 1, bounds, floor, &found.alignment
            )
            if found.alignment.score == HOPELESS:
                continue
            found.evidence = evidence_of(&piece, links, hits)
            found.evidence.is_rescued = is_rescue
            found.merit = merit_of(&self.read, &found.alignment)
            if self.read.is_long:
                found.evidence.seeded_letters = seeded_letters(&found.alignment, hits, count)
                note_tried(self, found.alignment.start, found.alignment.end)
            self.keep(&found)
        for link in range(chain.first_link, chain.end_link if self.read.is_long else 0):
            note_tried(self, links[link].start, links[link].end)
        self.spent += max(chain.end - chain.start, LEAST_ALIGNMENT_COST)
        self.spent += self.stitcher.extender.letters_aligned - extended
        return 0

    cdef const Candidate* rival_of(self, const Chain* chain) noexcept nogil:
        """The best alignment so far of the chain's part of the read."""
        cdef const Candidate* best = NULL
        cdef const Candidate* other
        cdef int64_t number
        for number in range(self.count):
            other = &self.items[number]
            if mostly_overlap(chain.start, chain.end, other.alignment.start, other.alignment.end):
                best = other if not best or other.merit > best.merit else best
        return best

    cdef bint is_worth_aligning(self, const Chain* chain) noexcept nogil:
        """A chain with new letters of a long read is, even if it passes over a far better one."""
        cdef const uint8_t* is_tried = <uint8_t*>self.is_tried.data
        cdef const Candidate* rival
        cdef const Link* link
        cdef int64_t number, letter, new = 0
        cdef int64_t most = MAX_CANDIDATES + self.read.length // LETTERS_PER_CANDIDATE
        for number in range(chain.first_link, chain.end_link if self.read.is_long else 0):
            link = <Link*>self.chainer.links.data + number
            for letter in range(link.start, link.end):
                new += not is_tried[letter]
            if new >= self.read.scoring.least:
                return True
        if self.spent > self.budget or self.count >= most:
            return False
        rival = self.rival_of(chain)
        return not (rival and is_weak(chain, rival))

    cdef int keep(self, const Candidate* candidate) except -1 nogil:
        """Add a candidate, or let it replace a worse one of the same place."""
        cdef Candidate* kept
        cdef int64_t number
        cdef double chain_score
        for number in range(self.count):
            kept = &self.items[number]
            if self.coincide(&candidate.alignment, &kept.alignment):
                chain_score = max(kept.evidence.chain_score, candidate.evidence.chain_score)
                merge(kept, candidate)
                kept.evidence.chain_score = chain_score
                return 0
        if self.is_mate and self.count == MAX_CANDIDATES:
            return 0
        self.room.size = self.count
        (<Candidate*>extend(self.room, 1))[0] = candidate[0]
        self.items, self.count = <Candidate*>self.room.data, self.count + 1
        return 0

    cdef bint coincide(self, const Alignment* one, const Alignment* other) noexcept nogil:
        """Whether both lay some segment along the same letters of the read, but for their gaps."""
        cdef const Step* steps = steps_of(self)
        cdef int64_t step, near, first = other.first_step
        cdef int64_t drift = llabs(one.text_letters - (one.end - one.start)) + llabs(
            other.text_letters - (other.end - other.start)
        )
        if not mostly_overlap(one.start, one.end, other.start, other.end):
            return False
        for step in range(one.first_step, one.end_step):
            while first < other.end_step and steps[first].start < steps[step].start - drift:
                first += 1
            for near in range(first, other.end_step):
                if steps[near].start > steps[step].start + drift:
                    break
                if steps[near].handle == steps[step].handle:
                    return True
        return False


cdef inline void note_tried(Candidates candidates, int64_t start, int64_t end) noexcept nogil:
    memset(candidates.is_tried.data + start, True, end - start)


cdef inline bint is_weak(const Chain* chain, const Candidate* rival) noexcept nogil:
    return chain.score < WEAK_CHAIN_SHARE * (rival.evidence.chain_score - WEAK_CHAIN_SLACK)


cdef inline Chain part_of(const Link* links, int64_t first, int64_t end) noexcept nogil:
    """The chain of links first:end. Its score owes nothing to the links before them."""
    return Chain(
        links[end - 1].score - links[first].score + links[first].end - links[first].start,
        first, end, links[first].start, links[end - 1].end, links[first].hit, links[end - 1].hit,
    )
