"""How likely each of a read's candidates is, and so which one is reported, with what MAPQ.

A candidate's weight is the product of three things: the chance of its mismatches and gaps, how
many haplotypes have it, and the support of the mate. MAPQ is the share of all the others.
"""

from libc.math cimport log10
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.mapping._records cimport Alignment
from wheelermap_cli.mapping.align._candidates cimport Candidate, Candidates
from wheelermap_cli.mapping.align._chaining cimport mostly_overlap

cdef double LEAST_ERROR_RATE = 0.005  # also stands for the variants that the graph lacks
cdef double CHANCE_SHORTFALL = 4  # a place that is missing counts as this far below the least score


cdef double phred_per_point(Candidates candidates, const Alignment* best) noexcept nogil:
    """A mismatch says less in a read that has many."""
    cdef double rate = best.edits / <double>(best.edits + best.matches)
    rate = min(max(rate, LEAST_ERROR_RATE), 0.25)
    return 10 * log10(3 * (1 - rate) / rate) / (1 + candidates.read.scoring.mismatch)


cdef double weigh(Candidates candidates) noexcept nogil:
    """Set the likelihoods, with the best score at 0. Returns the sum of their odds."""
    cdef Candidate* items = candidates.items
    cdef int64_t number, best = 0
    cdef double scale = 0, total = 0
    for number in range(candidates.count):
        best = number if items[number].merit > items[best].merit else best
    if candidates.count > 1:
        scale = phred_per_point(candidates, &items[best].alignment)
    for number in range(candidates.count):
        items[number].support = 1
        items[number].likelihood = (
            scale * (items[number].merit - items[best].merit) - items[number].rarity
        )
        total += odds(items[number].likelihood) * items[number].copies
    return total


cdef int64_t likeliest(Candidates candidates, const double* factors) noexcept nogil:
    """The heaviest candidate, given a factor for each, or -1 if all of those are 0.

    Ties go by a hash of the read, so that the copies of a repeat get equal shares of the reads.
    """
    cdef int64_t number, best = -1, ties = 0, letter
    cdef double weight, heaviest = 0
    cdef uint64_t hashed = 0
    for number in range(candidates.count):
        if not factors[number]:
            continue
        if candidates.count == 1:
            return 0
        weight = candidates.items[number].likelihood + 10 * log10(factors[number])
        if best < 0 or weight > heaviest + 1e-6:
            best, heaviest, ties = number, weight, 1
        elif weight > heaviest - 1e-6:
            if not hashed:
                for letter in range(min(candidates.read.length, 64)):
                    hashed = 5 * hashed + candidates.read.letters[letter] + 1
            ties += 1
            best = number if scramble(hashed + ties) % ties == 0 else best
    return best


cdef int64_t mapq_of(Candidates candidates, int64_t chosen) noexcept nogil:
    cdef const Candidate* own = &candidates.items[chosen]
    cdef const Candidate* other
    cdef int64_t number
    cdef double others = 0
    cdef double lead = own.alignment.score - candidates.read.scoring.least + CHANCE_SHORTFALL
    if lead < 40:
        others = odds(-lead * phred_per_point(candidates, &own.alignment))
    for number in range(candidates.count):
        other = &candidates.items[number]
        if mostly_overlap(
            own.alignment.start, own.alignment.end, other.alignment.start, other.alignment.end
        ):
            others += odds(min(other.likelihood - own.likelihood, 200)) * (
                other.copies - 1 + (other.support if number != chosen else 0)
            )
    if others < 1e-7 * own.support:
        return own.mapq_limit
    return min(<int64_t>(10 * log10(1 + own.support / others)), own.mapq_limit)
