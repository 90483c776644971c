"""Decides which alleles each haplotype gets, and where it is cut because its phase is unknown.

Two heterozygous calls are *linked* if they are in one phase set. Between two that are not, each
haplotype of the sample is cut, so every piece is a part of some true haplotype:

    calls        0/1       1/1         0/1
    haplotype 1  -o-----|   x-----------o-
    haplotype 2  -x---------x-----|   --x-

The haplotypes are cut at different places, so that one of them is whole around the other's cut.
"""

from libc.stdint cimport int32_t, int64_t, uint8_t
from libc.string cimport memset

from wheelermap_cli.core._vector cimport Vector, extend, reserve
from wheelermap_cli.graphs.vcf._tables cimport HIDES, MISSING, NO_EFFECT, UNPHASED, Allele, Call

import numpy as np

CHANGE = np.dtype([("path", "i4"), ("allele", "i4"), ("start", "i8"), ("end", "i8")])

cdef enum:
    CUT = -1  # as a change's allele

cdef struct Change:
    int32_t path, allele
    int64_t start, end

cdef struct Site:
    int64_t start, end  # in slots
    int64_t ref_start

cdef struct Haplotype:
    int64_t path
    const Allele* called  # at the present site; NULL for the reference's
    const Allele* latest  # that was applied
    bint has_met_heterozygous
    int64_t phase_set, reach  # of the heterozygous calls since its latest cut
    int64_t latest_cut


cdef inline bint is_blocked(const Haplotype* haplotype, const Allele* allele) noexcept nogil:
    """By `bcftools consensus`'s rule: REFs may share only an indel's anchor, and not after an
    insertion."""
    cdef const Allele* latest = haplotype.latest
    if not latest or not allele or allele.effect == HIDES:
        return False
    cdef int64_t shareable = 0 if latest.lengthens else allele.is_anchored
    return allele.ref_start + shareable < latest.ref_end


cdef inline bint is_same(const Allele* one, const Allele* other) noexcept nogil:
    """As in a repeated record."""
    return one.start == other.start and one.end == other.end and one.bases == other.bases


cdef inline bint lacks(const Haplotype* haplotype, Site site) noexcept nogil:
    """Whether an earlier allele has taken the whole site away."""
    cdef const Allele* latest = haplotype.latest
    if not latest or latest.ref_end <= site.ref_start:
        return False
    return latest.start <= site.start and site.end <= latest.end


cdef inline int64_t roundest(int64_t low, int64_t high) noexcept nogil:
    """The number in [low, high] with most trailing zero bits. Samples then share their cuts, each
    of which splits a segment."""
    while high and (high & (high - 1)) >= low:
        high &= high - 1
    return high


cdef class Phaser:
    """Haplotype h of sample s is path `paths[firsts[s] + h]`, or is not wanted if that is -1."""

    cdef readonly Vector changes
    cdef readonly int64_t overlapping, unlinked, missing  # counts of haplotypes' calls
    cdef readonly int64_t first_overlapping  # its row in the alleles
    cdef const Allele* alleles
    cdef Vector haplotypes

    def __cinit__(self):
        self.changes = Vector(CHANGE)
        self.haplotypes = Vector(np.dtype((np.void, sizeof(Haplotype))))

    def apply(self, calls, alleles, const int64_t[::1] firsts, const int64_t[::1] paths):
        """The calls are sorted by sample, and then by position."""
        if not len(calls):
            return
        cdef const uint8_t[::1] call_bytes = calls.view(np.uint8)
        cdef const uint8_t[::1] allele_bytes = alleles.view(np.uint8)
        cdef const Call* call = <const Call*>&call_bytes[0]
        cdef const Call* end = call + <int64_t>len(calls)
        cdef Haplotype* own = NULL
        cdef int64_t number, count, ploidy = 0, sample = -1
        self.alleles = <const Allele*>&allele_bytes[0]
        with nogil:
            while call < end:
                if call.sample != sample:
                    sample = call.sample
                    ploidy = firsts[sample + 1] - firsts[sample]
                    own = <Haplotype*>reserve(self.haplotypes, ploidy)
                    memset(own, 0, ploidy * sizeof(Haplotype))
                    for number in range(ploidy):
                        own[number].path = paths[firsts[sample] + number]
                count = 1
                while (
                    call + count < end
                    and call[count].sample == sample
                    and call[count].site == call.site
                ):
                    count += 1
                if count == 1 and call.allele == MISSING:
                    for number in range(ploidy):
                        own[number].called = self.allele_of(call)
                        self.take(own + number)
                else:
                    self.take_genotype(own, call, min(count, ploidy))
                call += count

    cdef inline const Allele* allele_of(self, const Call* call) noexcept nogil:
        cdef const Allele* allele = self.alleles + call.site + max(call.allele, 0)
        return allele if call.allele and allele.effect != NO_EFFECT else NULL

    cdef int take_genotype(self, Haplotype* own, const Call* calls, int64_t ploidy) except -1 nogil:
        cdef Site site = Site(1LL << 62, 0, self.alleles[calls.site].ref_start)
        cdef const Allele* allele
        cdef bint is_heterozygous = False, is_placed = False
        cdef int64_t number
        for number in range(ploidy):
            own[number].called = allele = self.allele_of(calls + number)
            is_heterozygous |= allele != own[0].called
            if allele:
                site.start, site.end = min(site.start, allele.start), max(site.end, allele.end)
        if is_heterozygous and calls.phase_set == UNPHASED:
            self.move_blocked(own, ploidy)
            # If one of two haplotypes lacks the site, the call can only be the other's.
            is_placed = ploidy == 2 and lacks(own, site) != lacks(own + 1, site)
        for number in range(ploidy):
            if is_heterozygous and not is_placed and not lacks(own + number, site):
                self.cut_if_unlinked(own + number, site, calls.phase_set, number % 2)
            self.take(own + number)
        return 0

    cdef void move_blocked(self, Haplotype* own, int64_t ploidy) noexcept nogil:
        """The order of unphased alleles means nothing, so each goes where there is room."""
        cdef int64_t one, other
        for one in range(ploidy):
            for other in range(ploidy):
                if (
                    is_blocked(own + one, own[one].called)
                    and not is_same(own[one].latest, own[one].called)
                    and not own[other].called
                    and not is_blocked(own + other, own[one].called)
                ):
                    own[other].called, own[one].called = own[one].called, NULL

    cdef int cut_if_unlinked(
        self, Haplotype* haplotype, Site site, int64_t phase_set, bint cuts_late
    ) except -1 nogil:
        cdef bint is_linked = phase_set != UNPHASED and phase_set == haplotype.phase_set
        cdef int64_t eighth, first, room = site.start - haplotype.reach
        if haplotype.has_met_heterozygous and (not is_linked or site.start < haplotype.latest_cut):
            self.unlinked += haplotype.path >= 0
            if room >= 0:
                eighth = room // 8
                first = haplotype.reach + room // 2 + (eighth if cuts_late else -2 * eighth)
                self.cut(haplotype, roundest(first, first + eighth))
            else:  # the sites overlap, so this one becomes a piece of its own
                self.cut(haplotype, site.start)
                self.cut(haplotype, site.end)
                phase_set = UNPHASED
        haplotype.has_met_heterozygous = True
        haplotype.phase_set = phase_set
        haplotype.reach = max(haplotype.reach, site.end)
        return 0

    cdef inline int cut(self, Haplotype* haplotype, int64_t slot) except -1 nogil:
        haplotype.latest_cut = max(haplotype.latest_cut, slot)
        return self.note(haplotype, CUT, Site(slot, slot, 0))

    cdef inline int take(self, Haplotype* haplotype) except -1 nogil:
        cdef const Allele* allele = haplotype.called
        if not allele:
            return 0
        cdef Site site = Site(allele.start, allele.end, allele.ref_start)
        if allele.effect == HIDES:
            if lacks(haplotype, site):
                return 0
            self.missing += haplotype.path >= 0
        elif is_blocked(haplotype, allele):
            if not self.overlapping:
                self.first_overlapping = allele - self.alleles
            self.overlapping += haplotype.path >= 0
            return 0
        else:
            haplotype.latest = allele
        return self.note(haplotype, allele - self.alleles, site)

    cdef inline int note(self, Haplotype* haplotype, int64_t allele, Site site) except -1 nogil:
        if haplotype.path >= 0:
            (<Change*>extend(self.changes, 1))[0] = Change(
                haplotype.path, allele, site.start, site.end
            )
        return 0
