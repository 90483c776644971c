"""The places that one read may come from, each with its alignment."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from wheelermap_cli.core._vector cimport Vector
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Step
from wheelermap_cli.mapping._records cimport Alignment, Hit, SeedEvidence
from wheelermap_cli.mapping._weighing cimport Candidate, Contest, evidence_of, merge
from wheelermap_cli.mapping.align._chaining cimport Chain, Chainer, Link, mostly_overlap
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, Read
from wheelermap_cli.mapping.align._stitching cimport Stitcher, merit_of

from wheelermap_cli.mapping import tuning

cdef int64_t MAX_CANDIDATES = tuning.MAX_CANDIDATES
cdef int64_t ALIGNMENT_BUDGET = tuning.ALIGNMENT_BUDGET
cdef int64_t ALIGNMENT_BUDGET_PER_LETTER = tuning.ALIGNMENT_BUDGET_PER_LETTER
cdef int64_t LEAST_ALIGNMENT_COST = tuning.LEAST_ALIGNMENT_COST
cdef int64_t RESCUE_MARGIN_FACTOR = tuning.RESCUE_MARGIN_FACTOR
cdef double WEAK_CHAIN_SHARE = tuning.WEAK_CHAIN_SHARE
cdef double WEAK_CHAIN_SLACK = tuning.WEAK_CHAIN_SLACK


cdef int64_t seeded_letters(
    const Alignment* alignment, const Hit* hits, int64_t count
) noexcept nogil:
    """Those of an alignment's letters that any hit covers, wherever it lies."""
    cdef int64_t number, reached = alignment.start, seeded = 0, end
    for number in range(count):
        end = min(hits[number].end, alignment.end)
        seeded += max(end - max(hits[number].start, reached), 0)
        reached = max(reached, end)
    return seeded


@cython.final
cdef class Candidates(Contest):
    def __init__(self, Haplotypes haplotypes not None):
        self.chainer, self.stitcher = Chainer(haplotypes), Stitcher(haplotypes)
        self.room = Vector(f"V{sizeof(Candidate)}", MAX_CANDIDATES)
        self.items = <Candidate*>self.room.data
        self.edits = self.stitcher.edits

    cdef void begin(self, Read read, SeedEvidence seeds) noexcept nogil:
        self.read, self.seeds, self.count, self.work = read, seeds, 0, Work(0, 0, 0, 0, 0, 0)
        self.stitcher.steps.size = self.stitcher.edits.size = self.stitcher.zigzags = 0

    cdef int add(self, const Hit* hits, int64_t count, bint is_rescue) except -1 nogil:
        """Chain hits, and keep the alignments that are within a margin of their best rival."""
        cdef int64_t budget = ALIGNMENT_BUDGET + ALIGNMENT_BUDGET_PER_LETTER * self.read.length
        cdef int64_t margin = self.read.scoring.margin * (RESCUE_MARGIN_FACTOR if is_rescue else 1)
        cdef int64_t number, link, floor, extended
        cdef const Candidate* rival
        cdef const Chain* chain
        cdef const Link* links
        cdef Candidate found
        if not count:
            return 0
        found.fit, found.likelihood, found.support = 0, 0, 1
        found.factor, found.is_reported, found.is_covered = 0, False, False
        self.work.chain += 1
        self.work.chain_far += self.chainer.chain(&self.read, hits, count)
        links = <Link*>self.chainer.links.data
        for number in range(self.chainer.chains.size):
            chain = <Chain*>self.chainer.chains.data + number
            rival, floor = self.rival_of(chain), self.read.scoring.least
            if rival:
                if chain.score < WEAK_CHAIN_SHARE * (rival.evidence.chain_score - WEAK_CHAIN_SLACK):
                    continue
                floor = max(floor, rival.merit - margin)
            extended, link = self.stitcher.extender.letters_aligned, chain.first_link
            found.evidence = evidence_of(chain, links, hits)
            found.evidence.is_rescued = is_rescue
            while link < chain.end_link:
                self.work.align += 1
                link += self.stitcher.align(
                    &self.read, links + link, chain.end_link - link, floor, &found.alignment
                )
                if found.alignment.score != HOPELESS:
                    found.merit = merit_of(&self.read, &found.alignment)
                    if self.read.is_long:
                        found.evidence.seeded_letters = seeded_letters(
                            &found.alignment, hits, count
                        )
                    self.keep(&found)
            budget -= max(chain.end - chain.start, LEAST_ALIGNMENT_COST)
            budget -= self.stitcher.extender.letters_aligned - extended
            if budget < 0 or self.count == MAX_CANDIDATES:
                break
        self.work.straighten = self.stitcher.zigzags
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

    cdef void keep(self, const Candidate* candidate) noexcept nogil:
        """Add a candidate, or let it replace a worse one of the same place."""
        cdef int64_t number
        for number in range(self.count):
            if self.coincide(&candidate.alignment, &self.items[number].alignment):
                merge(&self.items[number], candidate)
                return
        if self.count < MAX_CANDIDATES:
            self.items[self.count] = candidate[0]
            self.count += 1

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
