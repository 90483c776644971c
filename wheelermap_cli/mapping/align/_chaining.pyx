"""Chains a read's hits, though each lies on a haplotype of its own.

Each haplotype is followed a little beyond its hit. Where two of them pass the same segment, a
chain can change from one to the other, and the segment says how far apart the hits are:

    read          ACGTACGTAC.T.GGATCCGGAT
    haplotype 1   ACGTACGTAC[A]GGA...          hit 1, and on through segment [A]
    haplotype 2         ...C[A]GGATCCGGAT      hit 2, and back through it

So the graph needs no coordinates and no distance index, and may have cycles and inversions.
"""

cimport cython
from libc.stdint cimport int64_t
from libc.stdlib cimport llabs, qsort

from wheelermap_cli.core._vector cimport Vector, extend, reserve
from wheelermap_cli.index.graph._haplotypes cimport Haplotypes, Range, Step, clipped
from wheelermap_cli.mapping._records cimport Hit
from wheelermap_cli.mapping._visits cimport Visit, Visits, note_visit, visits_to
from wheelermap_cli.mapping.align._scoring cimport Read, gap_cost

from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.records import STEP

cdef int64_t CHAIN_SLACK = tuning.CHAIN_SLACK
cdef int64_t NEAR = tuning.NEAR
cdef int64_t FAR = tuning.FAR
cdef int64_t MAX_FAR_CHAINS = tuning.MAX_FAR_CHAINS
cdef double RARITY_COST = tuning.RARITY_COST
cdef double UNSEEDED_COST = tuning.UNSEEDED_COST
cdef double LONG_UNSEEDED_COST = tuning.LONG_UNSEEDED_COST
cdef int64_t QUIET_LETTERS = tuning.QUIET_LETTERS
cdef int64_t LETTERS_PER_DRIFT = tuning.LETTERS_PER_DRIFT
cdef double DRIFT_COST = tuning.DRIFT_COST
cdef double STRONG_CHAIN = tuning.STRONG_CHAIN
OWN_LETTERS = tuning.OWN_LETTERS


cdef struct Ranked:
    double score
    int64_t number


ctypedef fused Scored:
    Ranked
    Chain


cdef enum:
    FEW_TO_SORT = 16


cdef int best_first(const void* left, const void* right) noexcept nogil:
    """For structs that start like `Ranked`."""
    cdef const Ranked* one = <const Ranked*>left
    cdef const Ranked* other = <const Ranked*>right
    if one.score != other.score:
        return -1 if one.score > other.score else 1
    return -1 if one.number < other.number else 1


cdef inline void sort_best_first(Scored* items, int64_t count) noexcept nogil:
    """Most reads have a few, for which insertion is far quicker than a call of `qsort`."""
    cdef int64_t number, slot
    cdef Scored item
    if count > FEW_TO_SORT:
        qsort(items, count, sizeof(Scored), best_first)
        return
    for number in range(1, count):
        item, slot = items[number], number
        while slot and best_first(&item, &items[slot - 1]) < 0:
            items[slot], slot = items[slot - 1], slot - 1
        items[slot] = item


cdef inline int64_t reach_over(int64_t gap) noexcept nogil:
    return min(gap + CHAIN_SLACK, NEAR)


cdef inline double link_cost(const Read* read, int64_t shift, int64_t unseeded) noexcept nogil:
    """A gap, and a mismatch if letters are left between two hits. In a long read, those letters
    may hold many small gaps, which are noise and no reason to end a chain.
    """
    cdef int64_t noisy = max(unseeded - QUIET_LETTERS, 0) if read.is_long else 0
    cdef int64_t drift = min(shift, noisy // LETTERS_PER_DRIFT)
    cdef double cost = gap_cost(&read.scoring, shift - drift) + DRIFT_COST * drift
    if unseeded:
        cost += read.scoring.mismatch
        cost += unseeded * (LONG_UNSEEDED_COST if read.is_long else UNSEEDED_COST)
    return cost


@cython.final
cdef class Chainer:
    def __init__(self, Haplotypes haplotypes not None):
        self.haplotypes, self.visits = haplotypes, Visits()
        self.chains, self.links = Vector(f"V{sizeof(Chain)}"), Vector(f"V{sizeof(Link)}")
        self.endings, self.order = Vector(f"V{sizeof(Ending)}"), Vector(f"V{sizeof(Ranked)}")
        self.steps = Vector(STEP)
        self.leaders = Vector(f"V{sizeof(Chain*)}")

    cdef int chain(self, const Read* read, const Hit* hits, int64_t count) except -1 nogil:
        """Fill `chains`, the best first, and `links`. The hits are sorted by their starts.

        Returns whether it had to look far.
        """
        cdef bint looks_far
        reserve(self.endings, count)
        self.look_to_neighbours(read, hits, count)
        self.connect(read, hits, count)
        self.collect(hits, count)
        looks_far = self.look_further(read)
        if looks_far:
            self.connect(read, hits, count)
            self.collect(hits, count)
        if read.is_long:
            self.mark_contested(hits)
        return looks_far

    cdef void look_to_neighbours(
        self, const Read* read, const Hit* hits, int64_t count
    ) noexcept nogil:
        """Follow each haplotype as far as the nearest hits that do not overlap its own."""
        cdef Ending* endings = <Ending*>self.endings.data
        cdef int64_t number, before = 0, after = 0, gap
        cdef const Hit* hit
        for number in range(count):
            hit = &hits[number]
            while before + 1 < number and hits[before + 1].end <= hit.start:
                before += 1
            while after < count and hits[after].start < hit.end:
                after += 1
            gap = max(hit.start - hits[before].end, 0)
            endings[number].behind = reach_over(gap) if hit.start > hits[0].start else 0
            gap = max(hits[after].start - hit.end, 0) if after < count else 0
            endings[number].ahead = reach_over(gap) if hit.end < read.length else 0

    cdef bint look_further(self, const Read* read) except -1 nogil:
        """If the best chains cover different parts of the read, let their ends search widely."""
        cdef const Chain* chains = <Chain*>self.chains.data
        cdef Ending* endings = <Ending*>self.endings.data
        cdef int64_t most = MAX_FAR_CHAINS + read.length // FAR
        cdef const Chain** leaders = <const Chain**>reserve(self.leaders, most)
        cdef const Chain* chain
        cdef int64_t number, other, count = 0
        cdef int64_t far = FAR if read.is_long else read.length
        for number in range(self.chains.size):
            chain = &chains[number]
            if count == most:
                break
            for other in range(count):
                if mostly_overlap(chain.start, chain.end, leaders[other].start, leaders[other].end):
                    break
            else:
                leaders[count], count = chain, count + 1
        for number in range(count):
            endings[leaders[number].first_hit].behind = far
            endings[leaders[number].last_hit].ahead = far
        return count > 1

    cdef int connect(self, const Read* read, const Hit* hits, int64_t count) except -1 nogil:
        """Find the best chain that ends with each hit."""
        cdef const Step* steps
        cdef const Hit* hit
        cdef Ending* ending
        cdef Range text
        cdef int64_t number, step, visit
        cdef const Hit* last = &hits[count - 1]
        cdef bint is_one_seed = hits.start == last.start and hits.end == last.end
        self.visits.clear()
        for number in range(count):
            hit, ending = &hits[number], <Ending*>self.endings.data + number
            ending.score = hit.end - hit.start - RARITY_COST * hit.rarity
            ending.previous, ending.chain_score = -1, 0
            ending.link = Link(number, hit.start, hit.end, hit.position, 0, 0, 0, 0, False)
            ending.place, ending.is_used, ending.is_place_used = number, False, False
            if is_one_seed:  # whose places all differ, and cannot be linked
                continue
            text = clipped(
                hit.position - ending.behind, hit.position + hit.end - hit.start + ending.ahead,
                self.haplotypes.walk_around(hit.position),
            )
            self.steps.size = 0
            self.haplotypes.add_steps(text, hit.start + text.start - hit.position, self.steps)
            steps = <Step*>self.steps.data
            for step in range(self.steps.size):
                if steps[step].start < hit.end:
                    for visit in range(visits_to(self.visits, steps[step].handle)):
                        self.try_link(read, hits, number, steps[step], self.visits.found[visit])
            for step in range(self.steps.size):
                if steps[step].end > hit.start:
                    note_visit(self.visits, steps[step].handle, steps[step].start, number)
        return 0

    cdef void try_link(
        self, const Read* read, const Hit* hits, int64_t number, Step step, const Visit* visit
    ) noexcept nogil:
        """Reach hit `number` from an earlier one, changing haplotypes on a segment of both.

        Each hit lays that segment along the read. If they lay it `shift` letters apart, there is
        a gap between them: a deletion if the earlier hit has it further right.

                                  cut  switch
            earlier hit    =========|....[.......]
            this hit                  [.......]..|=========
                                      <-->       start
                                      shift

        The way changes haplotypes at `switch`: as soon after the earlier hit as the segment
        allows. Where the hits overlap, the earlier one is kept up to `cut` and this one from
        `start`. The link scores the letters that it gains, less its cost.
        """
        cdef const Hit* hit = &hits[number]
        cdef const Hit* earlier = &hits[visit.visitor]
        cdef Ending* ending = <Ending*>self.endings.data + number
        cdef const Ending* before = <Ending*>self.endings.data + visit.visitor
        cdef int64_t shift = visit.start - step.start  # letters of text less letters of the read
        cdef int64_t switch = min(max(earlier.end, visit.start), step.end + shift)
        cdef int64_t cut = min(earlier.end, switch)
        cdef int64_t start = max(hit.start, cut, switch - shift)
        cdef int64_t between = start + shift - cut  # letters of text
        cdef int64_t unseeded = min(start - cut, between)
        cdef int64_t gained = hit.end - start - (earlier.end - cut)
        cdef double score
        if shift == 0 and step.end > 0 and step.start < read.length:  # both agree on a letter
            if not read.is_long or unseeded < read.scoring.least:  # or a piece may lie between
                ending.place = min(ending.place, before.place)
        if hit.end <= max(earlier.end, start) or cut <= before.link.start:
            return  # nothing would be left of one of them
        if max(llabs(shift), unseeded) > FAR:
            return
        score = before.score - RARITY_COST * hit.rarity
        score += gained - link_cost(read, llabs(shift), unseeded)
        if score > ending.score:
            ending.score, ending.previous, ending.previous_end = score, visit.visitor, cut
            ending.link = Link(
                number, start, hit.end, hit.position + start - hit.start, between, switch - cut,
                switch - cut, 0, False,
            )
        elif (
            ending.previous == visit.visitor and ending.previous_end == cut
            and ending.link.start == start and ending.link.between == between
        ):  # the same link again, through a later segment
            ending.link.last_switch = switch - cut

    cdef int collect(self, const Hit* hits, int64_t count) except -1 nogil:
        """Take the chains from the best down, one for each place. No hit is used twice.

        A chain that runs into a better one stops there, and keeps only the score that it added.
        """
        cdef Ending* endings = <Ending*>self.endings.data
        cdef Ranked* order = <Ranked*>reserve(self.order, count)
        cdef Link* link
        cdef Chain chain
        cdef int64_t rank, number, size, end
        self.chains.size = self.links.size = 0
        for number in range(count):
            order[number] = Ranked(endings[number].score, number)
        sort_best_first(order, count)
        for rank in range(count):
            number = order[rank].number
            if endings[endings[number].place].is_place_used:
                continue
            size, end = 0, hits[number].end
            chain = Chain(order[rank].score, self.links.size, 0, 0, end, number, number)
            while number >= 0 and not endings[number].is_used:
                endings[number].is_used = endings[endings[number].place].is_place_used = True
                chain.first_hit, number, size = number, endings[number].previous, size + 1
            if number >= 0:
                chain.score -= endings[number].score
            link, number = <Link*>extend(self.links, size) + size, chain.last_hit
            for _ in range(size):
                link -= 1
                link[0] = endings[number].link
                link.end, end = end, endings[number].previous_end
                link.score, endings[number].chain_score = endings[number].score, chain.score
                number = endings[number].previous
            chain.start, chain.end_link = link.start, self.links.size
            (<Chain*>extend(self.chains, 1))[0] = chain
        sort_best_first(<Chain*>self.chains.data, self.chains.size)
        return 0

    cdef void mark_contested(self, const Hit* hits) noexcept nogil:
        """Find the links that may pass over an inversion, or letters from another place.

            chain      =========.............=========
            another             =============
        """
        cdef const Ending* endings = <Ending*>self.endings.data
        cdef Link* links = <Link*>self.links.data
        cdef const Chain* chain
        cdef int64_t number, link, hit, start, end
        for number in range(self.chains.size):
            chain = <Chain*>self.chains.data + number
            for link in range(chain.first_link + 1, chain.end_link):
                start, end = links[link - 1].end, links[link].start
                if min(end - start, links[link].between) < STRONG_CHAIN:
                    continue
                for hit in range(links[link - 1].hit + 1, links[link].hit):
                    if endings[hit].chain_score >= STRONG_CHAIN and mostly_overlap(
                        start, end, hits[hit].start, hits[hit].end
                    ):
                        links[link].is_contested = True
                        break
