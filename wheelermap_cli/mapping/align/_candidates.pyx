"""The places that one read may come from, each with its alignment."""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs

from wheelermap_cli.mapping._haplotypes cimport Haplotypes
from wheelermap_cli.mapping._records cimport MAX_MAPQ, Alignment, Hit, Step
from wheelermap_cli.mapping.align._chaining cimport Chain, Chainer, Link, mostly_overlap
from wheelermap_cli.mapping.align._scoring cimport HOPELESS, LONGEST_SHORT_READ, Read
from wheelermap_cli.mapping.align._stitching cimport Stitcher, merit_of


cdef enum:
    # The letters that all alignments of a read may span together: a multiple of it, and more.
    BUDGET_FACTOR = 6
    BUDGET = 14000
    LEAST_COST = 100

cdef double CHAINED_SHARE = 0.25  # of an alignment's seeded letters


cdef int64_t earned_mapq(
    const Chain* chain, const Alignment* alignment, const Hit* hits, int64_t count
) noexcept nogil:
    """Little, if most of the alignment's seeds lie elsewhere, as they do in a satellite."""
    cdef int64_t number, reached = alignment.start, seeded = 1, end
    cdef double share
    for number in range(count):
        end = min(hits[number].end, alignment.end)
        seeded += max(end - max(hits[number].start, reached), 0)
        reached = max(reached, end)
    share = min(max(chain.score, 0) / (CHAINED_SHARE * seeded), 1)
    return min(chain.mapq_limit, <int64_t>(MAX_MAPQ * share * share))


@cython.final
cdef class Candidates:
    def __init__(self, Haplotypes haplotypes not None):
        self.chainer, self.stitcher = Chainer(haplotypes), Stitcher(haplotypes)

    cdef void begin(self, Read read) noexcept nogil:
        self.read, self.count = read, 0
        self.stitcher.steps.size = self.stitcher.edits.size = 0

    cdef int add(self, const Hit* hits, int64_t count, int64_t margin) except -1 nogil:
        """Chain hits, and keep the alignments that are within `margin` of their best rival."""
        cdef int64_t budget = BUDGET + BUDGET_FACTOR * self.read.length, number, link, floor
        cdef int64_t cost, extended
        cdef const Candidate* rival
        cdef const Chain* chain
        cdef Candidate found
        if not count:
            return 0
        found.likelihood, found.support = 0, 1
        self.chainer.chain(&self.read, hits, count)
        for number in range(self.chainer.chains.size):
            chain = <Chain*>self.chainer.chains.data + number
            rival, floor = self.rival_of(chain), self.read.scoring.least
            if rival:
                # In a long read, a true rival shares far more of the seeds than this.
                if 4 * chain.score < rival.chain_score - 200:
                    continue
                floor = max(floor, rival.merit - margin)
            extended = self.stitcher.extender.letters_aligned
            found.chain_score, cost = chain.score, max(chain.end - chain.start, LEAST_COST)
            found.rarity, found.copies, link = chain.rarity, chain.copies, chain.first_link
            while link < chain.end_link:
                link += self.stitcher.align(
                    &self.read, <Link*>self.chainer.links.data + link, chain.end_link - link,
                    floor, &found.alignment,
                )
                if found.alignment.score != HOPELESS:
                    found.merit = merit_of(&self.read, &found.alignment)
                    found.mapq_limit = chain.mapq_limit
                    if self.read.length > LONGEST_SHORT_READ:
                        found.mapq_limit = earned_mapq(chain, &found.alignment, hits, count)
                    self.keep(&found)
            budget -= cost + self.stitcher.extender.letters_aligned - extended
            if budget < 0 or self.count == MAX_CANDIDATES:
                break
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
        cdef Candidate* other
        cdef int64_t number
        cdef double rarity
        for number in range(self.count):
            other = &self.items[number]
            if self.coincide(&candidate.alignment, &other.alignment):
                if candidate.merit > other.merit:
                    rarity, other[0] = min(other.rarity, candidate.rarity), candidate[0]
                    other.rarity = rarity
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
