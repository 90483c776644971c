"""Turns the evidence on a read's candidates into the choice of a place, and its MAPQ.

The other stages only gather evidence. Here each candidate gets a weight, the sum of three terms
in Phred:

fit     The chance of its mismatches and gaps, against those of the best candidate. A mismatch
        costs 27.8 in a read with few errors; less in a noisy one, and at a base of low quality.
        A gap costs as much as a mismatch, and 2 more for each letter.
rarity  Less, if under a quarter as many haplotypes have its seed here as have the commonest hit of
        the read or pair. Above that, a sample may well have both.
mate    More, by up to 60, if the mate has a candidate at a likely distance. Each such partner
        counts by its share of the mate's own weight, and gives back a rarity that both pay.

The heaviest is reported, or by lot one that weighs nearly as much; and then the same for what is
left of the read. MAPQ is -10 log10 of the share that all other explanations of the same letters
have: the rival candidates; the places of a seed that were not listed, for which each listed one
stands in; and a place that scores just too little to be found. Take a single read:

    place   mismatches   haplotypes     fit   rarity   weight   odds
    A       0            16             0      0        0       1
    B       0            1              0    -12.0    -12.0     0.063
    C       1            8            -27.8    0      -27.8     0.002

A is reported. The others' share is 0.065 / 1.065, which gives MAPQ 12. Without B it would be 28.
If four haplotypes had B, then A and B would each get half of such reads, at MAPQ 3.

Last, MAPQ is held down where the search may have missed a rival: see `limit_by_search`.
"""

from libc.math cimport INFINITY, exp, log10
from libc.stdint cimport int64_t, uint64_t

from wheelermap_cli.core._bits cimport scramble
from wheelermap_cli.mapping._records cimport (
    DELETION, INSERTION, MAX_MAPQ, MISMATCH, Alignment, Hit, SeedEvidence, kind_of, next_run,
)
from wheelermap_cli.mapping.align._chaining cimport Chain, Link, mostly_overlap
from wheelermap_cli.mapping.align._scoring cimport Scoring, gap_cost

from wheelermap_cli.mapping import tuning

LIMIT_NAMES = (
    None, "rivals", "unlisted copies", "low score", "repeat seeds", "near copies", "stray seeds",
    "paired copies", "graph",
)

cdef double LEAST_ERROR_RATE = tuning.LEAST_ERROR_RATE, MOST_ERROR_RATE = tuning.MOST_ERROR_RATE
cdef double CHANCE_SHORTFALL = tuning.CHANCE_SHORTFALL, NEAR_COPY_MAPQ = tuning.NEAR_COPY_MAPQ
cdef double GAP_LETTER_PHRED = tuning.GAP_LETTER_PHRED
cdef double RARE_SHARE = tuning.RARE_SHARE, CHAINED_SHARE = tuning.CHAINED_SHARE
cdef double MAX_PLACES = tuning.MAX_PLACES, ALIKE = 10 ** (-tuning.ALIKE / 10)

cdef double NEGLIGIBLE_ODDS = 1e-7  # they would give more than MAX_MAPQ
cdef double SAFE_LEAD = 40  # points over a chance alignment, whose odds are then negligible
cdef double MOST_PHRED = 200  # keeps odds finite
cdef int64_t HASHED_LETTERS = 64
# What a mismatch costs at most, by its quality's letter. Its odds are those of one wrong base.
cdef double[256] MISMATCH_PHRED = [
    mismatch_phred(min(10 ** ((33 - letter) / 10), 0.75)) for letter in range(256)
]


cdef class Contest:
    pass


# Evidence

cdef Evidence evidence_of(const Chain* chain, const Link* links, const Hit* hits) noexcept nogil:
    """A place is as rare as its rarest hit, and has only the copies that all its hits have."""
    cdef Evidence found = Evidence(
        0, hits[chain.last_hit].copies, 0, chain.score, 0, False, False
    )
    cdef const Hit* hit
    cdef int64_t link
    for link in range(chain.first_link, chain.end_link):
        hit = &hits[links[link].hit]
        found.rarity = max(found.rarity, hit.rarity)
        found.copies = min(found.copies, hit.copies)
        found.graph_mapq = max(found.graph_mapq, hit.graph_mapq)
    return found


cdef void merge(Candidate* kept, const Candidate* twin) noexcept nogil:
    """Of two alignments to one place, keep the better. If that is new, take the lesser rarity."""
    cdef double rarity = min(kept.evidence.rarity, twin.evidence.rarity)
    if twin.merit > kept.merit:
        kept[0] = twin[0]
        kept.evidence.rarity = rarity


# Weights

cdef inline double odds(double phred) noexcept nogil:
    return exp(0.23025850929940458 * phred) if phred else 1  # ln(10) / 10


cdef inline double mismatch_phred(double rate) noexcept nogil:
    """Of one wrong base against the right one, at a rate of errors."""
    return 10 * log10(3 * (1 - rate) / rate)


cdef double phred_per_point(Contest contest, const Alignment* best) noexcept nogil:
    """A mismatch says less in a read that has many."""
    cdef double rate = best.edits / <double>(best.edits + best.matches)
    rate = min(max(rate, LEAST_ERROR_RATE), MOST_ERROR_RATE)
    return mismatch_phred(rate) / (1 + contest.read.scoring.mismatch)


cdef double excused(Contest contest, const Alignment* alignment, double scale) noexcept nogil:
    """The Phred by which its edits are likelier than its score says.

    A mismatch is, at a base of low quality. A gap is one event, most often in a tandem repeat,
    where one length is nearly as likely as another.
    """
    cdef const int64_t* edit = <int64_t*>contest.edits.data + alignment.first_edit
    cdef const int64_t* end = <int64_t*>contest.edits.data + alignment.end_edit
    cdef const Scoring* scoring = &contest.read.scoring
    cdef double mismatch = scale * (1 + scoring.mismatch), total = 0, points
    cdef int64_t kind, length, own, letter = alignment.start
    while edit < end:
        kind = kind_of(edit[0])
        length = next_run(&edit, end)
        if kind == MISMATCH and contest.qualities:
            for own in range(letter, letter + length):
                total += max(mismatch - MISMATCH_PHRED[contest.qualities[own]], 0)
        elif kind >= INSERTION:
            points = gap_cost(scoring, length) + length * (kind == INSERTION)
            total += max(scale * points - mismatch - GAP_LETTER_PHRED * length, 0)
        letter += length * (kind != DELETION)
    return total


cdef double weigh(Contest contest) noexcept nogil:
    """Weigh the candidates by the read alone. Returns the sum of their odds, copies included."""
    cdef Candidate* items = contest.items
    cdef int64_t number, best = 0
    cdef double scale, total = 0, best_fit = 0
    if contest.count == 1:
        items[0].support, items[0].fit, items[0].likelihood = 1, 0, -items[0].evidence.rarity
        return odds(items[0].likelihood) * items[0].evidence.copies
    for number in range(contest.count):
        best = number if items[number].merit > items[best].merit else best
    scale = phred_per_point(contest, &items[best].alignment) if contest.count else 0
    for number in range(contest.count):
        items[number].fit = scale * (items[number].merit - items[best].merit)
        items[number].fit += excused(contest, &items[number].alignment, scale)
        best_fit = max(best_fit, items[number].fit)
    for number in range(contest.count):
        items[number].support = 1
        items[number].fit -= best_fit
        items[number].likelihood = items[number].fit - items[number].evidence.rarity
        total += odds(items[number].likelihood) * items[number].evidence.copies
    return total


cdef inline double as_pair(
    const Candidate* one, const Candidate* other, double support
) noexcept nogil:
    """Mates lie on one haplotype, so only the greater of their rarities counts."""
    return support * odds(min(one.evidence.rarity, other.evidence.rarity))


cdef void lend_support(
    Contest mate, Contest other, Fragments fragments, double total
) noexcept nogil:
    """Each partner among the `other`'s candidates gives support by its share of their `total`."""
    cdef Candidate* own
    cdef const Candidate* partner
    cdef int64_t number, other_number, length
    for number in range(mate.count):
        own = &mate.items[number]
        for other_number in range(other.count):
            partner = &other.items[other_number]
            length = fragment_of(fragments, number, other_number)[0]
            if length:
                own.support += as_pair(own, partner, fragments.support[length]) * (
                    odds(partner.likelihood) / total
                )
                if own.evidence.copies > 1 and partner.evidence.copies > 1:
                    own.evidence.pairs_with_copies = True


# Choices

cdef int64_t heaviest(Contest contest) noexcept nogil:
    """By likelihood and factor, or -1 if all factors are 0.

    Those that weigh alike take turns, each as often as its weight says, by a hash of the read.
    If the heaviest always won, a copy that is a little rarer would get no reads at all.
    """
    cdef Candidate* items = contest.items
    cdef int64_t number, best = -1, chosen = -1
    cdef double top = -INFINITY, most = 0, total = 0
    if contest.count == 1:
        return 0 if items[0].factor else -1
    for number in range(contest.count):
        top = max(top, items[number].likelihood) if items[number].factor else top
    for number in range(contest.count):
        items[number].factor *= odds(min(items[number].likelihood - top, 0))
        if items[number].factor > most:
            best, most = number, items[number].factor
    for number in range(contest.count if best >= 0 else 0):
        if items[number].factor >= ALIKE * most and compete(&items[number], &items[best]):
            total += items[number].factor
            if total == items[number].factor or lot(contest, number) * total < items[number].factor:
                chosen = number
    return chosen


cdef double lot(Contest contest, int64_t draw) noexcept nogil:
    """From 0 to 1, and the same whenever the read is mapped."""
    cdef uint64_t hashed = 0
    cdef int64_t letter
    for letter in range(min(contest.read.length, HASHED_LETTERS)):
        hashed = 5 * hashed + contest.read.letters[letter] + 1
    return (scramble(scramble(hashed) + draw) >> 11) / <double>(1ULL << 53)


cdef inline bint compete(const Candidate* one, const Candidate* other) noexcept nogil:
    return mostly_overlap(
        one.alignment.start, one.alignment.end, other.alignment.start, other.alignment.end
    )


cdef int64_t choose_alone(Contest contest) noexcept nogil:
    """The heaviest candidate, whichever is chosen for a mate; or -1."""
    cdef int64_t number
    for number in range(contest.count):
        contest.items[number].factor = contest.items[number].support
    return heaviest(contest)


cdef Choice choose_pair(
    Contest first, Contest second, Fragments fragments, double first_total, double second_total
) noexcept nogil:
    """The first mate's heaviest candidate, and the second's given that one.

    The totals are what `weigh` returned. So where two copies tie, both mates go to the same.
    """
    cdef Choice choice = Choice(-1, -1, 0)
    cdef int64_t number, length
    lend_support(first, second, fragments, second_total)
    lend_support(second, first, from_other_mate(fragments), first_total)
    choice.first = choose_alone(first)
    for number in range(second.count):
        length = fragment_of(fragments, choice.first, number)[0] if choice.first >= 0 else 0
        second.items[number].factor = 1
        if length:
            second.items[number].factor += as_pair(
                &first.items[choice.first], &second.items[number], fragments.support[length]
            )
    choice.second = heaviest(second)
    if min(choice.first, choice.second) >= 0:
        choice.fragment = fragment_of(fragments, choice.first, choice.second)[0]
    return choice


cdef int64_t choose_next_piece(Contest contest, int64_t latest) noexcept nogil:
    """The heaviest candidate that competes neither with the latest piece nor an earlier; or -1."""
    cdef Candidate* other
    cdef int64_t number
    for number in range(contest.count):
        other = &contest.items[number]
        other.is_covered = other.is_covered or compete(&contest.items[latest], other)
        other.factor = 0 if other.is_covered else other.support
    return heaviest(contest)


cdef int64_t choose_runner_up(Contest contest, int64_t primary) noexcept nogil:
    """The heaviest rival of the primary that scores nearly as well and is not reported; or -1."""
    cdef int64_t number, least = contest.items[primary].merit - contest.read.scoring.margin
    cdef Candidate* other
    for number in range(contest.count):
        other = &contest.items[number]
        other.factor = other.support * (
            not other.is_reported and other.merit >= least
            and compete(&contest.items[primary], other)
        )
    return heaviest(contest)


# MAPQ

cdef Verdict judge(Contest contest, int64_t chosen) noexcept nogil:
    """All odds are relative to the chosen candidate's likelihood."""
    cdef const Candidate* own = &contest.items[chosen]
    cdef const Candidate* other
    cdef Verdict verdict = Verdict(MAX_MAPQ, NOTHING, 0)
    cdef double chance = odds_of_chance(contest, own), rivals = 0, unlisted = 0, others = chance
    cdef double relative, support
    cdef int64_t number
    for number in range(contest.count):
        other = &contest.items[number]
        if compete(own, other):
            relative = odds(min(other.likelihood - own.likelihood, MOST_PHRED))
            support = other.support if number != chosen else 0
            others += relative * (other.evidence.copies - 1 + support)
            rivals += relative * support
            unlisted += relative * (other.evidence.copies - 1)
            verdict.ties += relative * support >= ALIKE * own.support
    if others >= NEGLIGIBLE_ODDS * own.support:
        lower(
            &verdict, 10 * log10(1 + own.support / others),
            LOW_SCORE if chance > max(rivals, unlisted)
            else UNLISTED_COPIES if unlisted > rivals else RIVALS,
        )
    limit_by_search(&verdict, &own.evidence, &contest.seeds)
    return verdict


cdef double odds_of_chance(Contest contest, const Candidate* own) noexcept nogil:
    """Of a place that scores just too little to be a candidate."""
    cdef double lead = own.alignment.score - contest.read.scoring.least + CHANCE_SHORTFALL
    return odds(-lead * phred_per_point(contest, &own.alignment)) if lead < SAFE_LEAD else 0


cdef void limit_by_search(
    Verdict* verdict, const Evidence* place, const SeedEvidence* seeds
) noexcept nogil:
    """Hold MAPQ down where a rival may never have become a candidate."""
    cdef double share
    if not place.is_rescued:  # which owes nothing to the read's seeds
        # In a read or pair that is nearly all repeat, an error can make a rare seed by chance.
        share = (seeds.rare_letters + 1) / (RARE_SHARE * seeds.letters + 1)
        lower(verdict, earned_by(share), REPEAT_SEEDS)
        # Of a half with so many places, those not listed may each be one letter from the read.
        if seeds.crowded_places:
            lower(
                verdict, NEAR_COPY_MAPQ - 10 * log10(seeds.crowded_places / MAX_PLACES), NEAR_COPIES
            )
    # In a satellite, most of an alignment's seeds lie elsewhere than in its chain.
    if place.seeded_letters:
        share = max(place.chain_score, 0) / (CHAINED_SHARE * (place.seeded_letters + 1))
        lower(verdict, earned_by(share), STRAY_SEEDS)
    # The copies that were not listed would pair as well as those that were.
    if place.pairs_with_copies:
        lower(verdict, 0, PAIRED_COPIES)
    # A place on the reference is no surer than the place in the graph that led to it.
    lower(verdict, place.graph_mapq, GRAPH_MAPQ)


cdef inline double earned_by(double share) noexcept nogil:
    """The MAPQ for a share of the evidence that is needed: half of it earns a quarter."""
    return MAX_MAPQ * share * share if share < 1 else MAX_MAPQ


cdef inline void lower(Verdict* verdict, double mapq, Limit limit) noexcept nogil:
    cdef int64_t rounded = <int64_t>(max(mapq, 0) + 0.5)
    if rounded < verdict.mapq:
        verdict.mapq, verdict.limit = rounded, limit
