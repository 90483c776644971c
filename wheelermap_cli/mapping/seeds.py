"""Chooses the seeds of a batch, and lists a hit for each of their distinct places.

The seeds are the MEMs. Each gets a *quota* of places to list, which is 0 for a repeat. The
*halves* of a long one are seeds too, if they may show a copy that the MEM hides.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.mapping import tuning
from wheelermap_cli.mapping.records import HIT, MAX_MAPQ, SEED_EVIDENCE, Mask
from wheelermap_cli.mapping.tuning import FEW_PLACES, MAX_PLACES
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.source.matches import Located, PooledMatches


class Seeds(NamedTuple):
    mems: Located
    halves: Located
    hits: Records  # sorted by read and start
    evidence: Records  # for each read of the batch


class Seeder:
    """The seeds of one batch."""

    def __init__(self, matches: PooledMatches, paired: bool) -> None:
        self._matches, self._paired = matches, paired
        self._read_lengths = np.diff(matches.read_starts)
        starts, ends = _without_echoes(*matches.frequent_mems(1))
        self._mems = matches.locate(*_thinned(starts, ends, matches.read_starts))
        self._quotas = _quotas(self._mems, self._read_lengths, repeat_quota=0)

    @property
    def has_skipped_seeds(self) -> Mask:
        """For each read, whether some of its seeds look like repeats."""
        skipped = self._mems.reads[self._quotas == 0]
        return np.bincount(skipped, minlength=len(self._read_lengths)) > 0

    def seeds(self) -> Seeds:
        return self._listed(self._mems, self._quotas)

    def thorough_seeds(self, reads: Mask) -> Seeds:
        """For only some reads, with a few places even of the seeds that look like repeats."""
        own = np.flatnonzero(reads[self._mems.reads])
        mems = self._matches.locate(self._mems.starts[own], self._mems.ends[own])
        return self._listed(mems, _quotas(mems, self._read_lengths, repeat_quota=FEW_PLACES))

    def _listed(self, mems: Located, quotas: Integers) -> Seeds:
        halves, half_quotas = self._halves(mems, is_listed=quotas >= mems.places)
        is_short = self._read_lengths <= tuning.LONGEST_SHORT_READ
        has_rivals = np.zeros(len(is_short), bool)
        for rivalled in mems.reads[(mems.places > 1) & (quotas > 0)], halves.reads[half_quotas > 0]:
            has_rivals[rivalled] = has_rivals[rivalled ^ self._paired] = True
        needs_no_count = (mems.places == 1) & ~(has_rivals & is_short)[mems.reads]
        quotas = np.where(needs_no_count, quotas > 0, quotas)
        hits, counts = list_hits(self._matches, (mems, quotas), (halves, half_quotas))
        # The seeds of a long read are not compared, as few haplotypes have all of a long one.
        is_new = np.diff(hits["start"], prepend=0) | np.diff(hits["end"], prepend=0)
        is_first = np.diff(hits["read"] >> self._paired, prepend=-1) > 0
        is_first |= (is_new != 0) & ~is_short[hits["read"]]
        hits["rarity"] = _rarities(counts, np.flatnonzero(is_first))
        return Seeds(mems, halves, hits, self._evidence(mems, halves))

    def _halves(self, mems: Located, is_listed: Mask) -> tuple[Located, Integers]:
        """The halves that may show a copy which differs by one letter, and their quotas.

            read     ACGTTGCAAGGCTTAC    one MEM, which has one place
            a copy   ACGTTGCAAGGATTAC    no MEM leads here
                     <-half->            but this has two places

        A half with no more places than its MEM shows nothing new.
        """
        whole = _longest_without_partner(mems, is_listed, self._paired)
        whole = whole[mems.ends[whole] - mems.starts[whole] >= 2 * self._matches.min_length]
        starts, ends = mems.starts[whole], mems.ends[whole]
        middles = (starts + ends) // 2
        halves = self._matches.locate(np.c_[starts, middles].ravel(), np.c_[middles, ends].ravel())
        has_news = halves.places > np.repeat(mems.places[whole], 2)
        return halves, np.where(halves.places > MAX_PLACES, FEW_PLACES, MAX_PLACES) * has_news

    def _evidence(self, mems: Located, halves: Located) -> Records:
        """Mates share their letters, as either can place the pair."""
        reads = np.arange(len(self._read_lengths))
        evidence = np.zeros(len(reads), SEED_EVIDENCE)
        lengths, is_rare = mems.ends - mems.starts, mems.places <= MAX_PLACES
        for field, letters in (("letters", lengths), ("rare_letters", lengths * is_rare)):
            totals = np.bincount(mems.reads >> self._paired, letters, len(reads))
            evidence[field] = totals[reads >> self._paired]
        crowded = halves.places > MAX_PLACES
        np.maximum.at(evidence["crowded_places"], halves.reads[crowded], halves.places[crowded])
        return evidence


def list_hits(matches: PooledMatches, *kinds: tuple[Located, Integers]) -> tuple[Records, Integers]:
    """The hits of seeds with quotas, by read and start; and how many haplotypes have each.

    A quota of 1 is for a seed with one place, and saves counting: its count is given as 1.
    """
    columns, copies = [np.empty((5, 0), np.int64)], [np.empty(0)]
    for seeds, quotas in kinds:
        for quota in sorted({1, FEW_PLACES, MAX_PLACES}):
            if not (is_wanted := quotas == quota).any():
                continue
            own, positions, counts = matches.list_places(seeds, is_wanted, quota)
            counts = np.maximum(counts * (quota > 1), 1)
            spans = seeds.reads[own], seeds.starts[own], seeds.ends[own]
            columns.append(np.stack([*spans, positions, counts]))
            copies.append(seeds.places[own] / np.bincount(own)[own])
    table = np.concatenate(columns, axis=1)
    order = np.argsort(table[1], kind="stable")
    reads, starts, ends, positions, counts = table.take(order, axis=1)
    hits, offsets = np.empty(len(order), HIT), matches.read_starts[reads]
    hits["read"], hits["start"], hits["end"] = reads, starts - offsets, ends - offsets
    hits["position"], hits["copies"] = positions, np.concatenate(copies)[order]
    hits["graph_mapq"], hits["rarity"] = MAX_MAPQ, 0
    return hits, counts


def _without_echoes(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """A tandem repeat that is longer in the read than anywhere else gives one MEM over and over.

    read   GGGGGGGGGGG    as a sequencer reads darkness; the graph has only GGGG
    MEMs   GGGG           kept: the first, the last, and enough to cover the read
            gggg
             ...
               GGGG
    """
    lengths, steps = ends - starts, np.diff(starts)
    is_shifted = (np.diff(lengths) == 0) & (steps <= tuning.LONGEST_ECHO)
    echoes = np.flatnonzero(is_shifted[:-1] & is_shifted[1:]) + 1
    if not len(echoes):
        return starts, ends
    firsts = np.maximum.accumulate(np.where(np.diff(echoes, prepend=-2) > 1, echoes - 1, 0))
    echoes = echoes[(starts[echoes] - starts[firsts]) % lengths[echoes] >= steps[echoes - 1]]
    return np.delete(starts, echoes), np.delete(ends, echoes)


def _thinned(starts: Integers, ends: Integers, read_starts: Integers) -> tuple[Integers, Integers]:
    """Of a read's faint MEMs, only the longest few. At a low `-l`, chance gives one per letter."""
    faint = np.flatnonzero(ends - starts < tuning.FAINT_SEED)
    if not len(faint):
        return starts, ends
    reads = np.searchsorted(read_starts, starts[faint], "right") - 1
    faint = faint[np.lexsort((starts[faint] - ends[faint], reads))]
    budgets = tuning.FAINT_SEEDS + np.diff(read_starts) // tuning.LETTERS_PER_FAINT_SEED
    dropped = faint[~within_budget(reads, np.ones_like(reads), budgets)]
    return np.delete(starts, dropped), np.delete(ends, dropped)


def _quotas(mems: Located, read_lengths: Integers, repeat_quota: int) -> Integers:
    quotas = np.where(_is_repeat(mems, len(read_lengths)), repeat_quota, MAX_PLACES)
    is_faint = mems.ends - mems.starts < tuning.FAINT_SEED
    quotas[is_faint] = np.minimum(quotas[is_faint], FEW_PLACES)
    quotas[_over_budget(mems, quotas, read_lengths)] = 0
    return quotas


def _is_repeat(mems: Located, reads: int) -> Mask:
    """Whether a MEM has too many places for its length, beside the longest of its read.

    Beside a MEM of 100 letters, one of 80 may have 24 places, one of 50 may have 6, and any may
    have 3. The longest is never left out.
    """
    lengths, longest = mems.ends - mems.starts, np.zeros(reads, np.int64)
    np.maximum.at(longest, mems.reads, lengths)
    is_repeat: Mask = mems.places > FEW_PLACES
    many = np.flatnonzero(is_repeat)
    share = lengths[many] / longest[mems.reads[many]]
    is_repeat[many] = (share < 1) & (mems.places[many] > MAX_PLACES * share**tuning.PLACES_EXPONENT)
    return is_repeat


def _over_budget(mems: Located, quotas: Integers, read_lengths: Integers) -> Integers:
    """The MEMs that a read in a satellite cannot afford: those with most places per letter."""
    lengths = mems.ends - mems.starts
    costs = np.minimum(mems.places, quotas) * (lengths + tuning.HIT_OVERHEAD)
    budgets = tuning.HIT_BUDGET + tuning.HIT_BUDGET_PER_LETTER * read_lengths
    is_over = np.bincount(mems.reads, costs, len(budgets)) > budgets
    crowded = np.flatnonzero(is_over[mems.reads])
    crowded = crowded[np.lexsort((mems.places[crowded] / lengths[crowded], mems.reads[crowded]))]
    return crowded[~within_budget(mems.reads[crowded], costs[crowded], budgets)]


def within_budget(owners: Integers, costs: Integers, budgets: Integers) -> Mask:
    """Of items sorted by owner, those that come up before their owner's budget is spent."""
    spent = np.cumsum(costs) - costs
    return np.less(spent - spent[np.searchsorted(owners, owners)], budgets[owners])


def _longest_without_partner(mems: Located, is_listed: Mask, paired: bool) -> Integers:
    """Each read's longest listed MEM, unless the read or pair has two that do not overlap.

    A copy that differs by one letter shares one of any two such MEMs, and so is listed already.
    """
    kept = np.flatnonzero(is_listed)
    firsts = np.flatnonzero(np.diff(mems.reads[kept] >> paired, prepend=-1))
    sizes = np.diff(firsts, append=len(kept))
    all_overlap = mems.ends[kept[firsts]] > mems.starts[kept[firsts + sizes - 1]]
    kept = kept[np.repeat(all_overlap, sizes)]
    kept = kept[np.lexsort((mems.starts[kept] - mems.ends[kept], mems.reads[kept]))]
    return kept[np.diff(mems.reads[kept], prepend=-1) > 0]


def _rarities(counts: Integers, firsts: Integers) -> NDArray[np.float64]:
    """In Phred, from each hit's haplotypes against the most in its group, which starts at a first.

    A place that many have is as good as any: whoever has both copies needs reads on both. Beside
    64 haplotypes, 16 or more give 0. The cost then catches up: 8 give 6, 4 give 12, and 2 give 15.
    """
    commonest = np.maximum.reduceat(counts, firsts)
    shares = counts / np.repeat(commonest, np.diff(firsts, append=len(counts)))
    odds: NDArray[np.float64] = np.clip((shares / tuning.COMMON_SHARE) ** 2, shares, 1)
    return -10 * np.log10(odds)
