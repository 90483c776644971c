"""A batch of reads, ready to give seeds and their tags.

There are two ways to a seed, with the same answers. Backward search is the faster for a few long
seeds per read. The paper's preprocessing, the trail, serves any number of seeds at once: it takes
over where they are short or overlap a lot, and where a read is too long to share out.
"""

from collections.abc import Iterator

import numpy as np

from wheelermap_cli.core.alphabet import LETTER_CODES, OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.caching import cached_property
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query._locator import Locator, locate_searched
from wheelermap_cli.query._occurrences import OccurrenceCounter, OccurrenceLister
from wheelermap_cli.query._reporter import Reporter
from wheelermap_cli.query._seeds import new_seeds
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import SEARCHED, STATISTICS, UNRANKED, Records
from wheelermap_cli.query.search import tracing
from wheelermap_cli.query.search._backward import SubstringSearcher
from wheelermap_cli.query.search._regions import find_regions
from wheelermap_cli.query.search._searched_mems import MemSearcher
from wheelermap_cli.query.search.tracing import Offsets as Offsets
from wheelermap_cli.query.search.tracing import Tracer

CHUNK = 1 << 15  # seeds or rows at a time, which bounds the memory of a batch
LEAST_SEARCHED = 17  # shorter MEMs occur by chance at every letter
SEARCH_EFFORT = 4  # how many times over a region is searched before it is left to the trail
_LONGEST_SEARCHED = 4  # in pieces of the trace; a longer search would run with no others beside it


class Matches:
    """Knows every match of `min_length` letters or more. Offsets count through the whole batch.

    `every_start` says that seeds will be asked for all along the reads, as k-mers are.
    With `skips_ranks`, most MEMs get a count but no interval, which is faster if few are ranked.
    """

    def __init__(
        self,
        index: Index,
        sequences: ByteStrings,
        min_length: int,
        every_start: bool = False,
        skips_ranks: bool = False,
    ) -> None:
        self.index = index
        self.min_length, self._skips_ranks = min_length, skips_ranks
        self.read_starts = sequences.starts
        if every_start:
            index.tag_runs.start_caching()
        codes = LETTER_CODES.copy()
        for absent in index.absent_letters:
            codes[codes == absent] = OTHER
        self._pattern = Pattern(sequences, codes)
        searches = not (every_start or index.forward_only or min_length < LEAST_SEARCHED)
        self._regions = find_regions(self._pattern, index.kmers, min_length, searches)
        self._longest_searched = _LONGEST_SEARCHED * tracing.piece_size(self._pattern) * searches
        self._letters_to_search = self._pattern.size * searches  # for seeds other than MEMs
        self._searched = np.empty(0, SEARCHED)  # the MEMs last searched for, by start

    @cached_property
    def _tracer(self) -> Tracer:
        return Tracer(self.index, self._pattern, self._regions, self.min_length)

    @cached_property
    def _counter(self) -> OccurrenceCounter:
        allowance = tracing.SEARCH_ALLOWANCE * self._pattern.size
        return OccurrenceCounter(
            self.index, self._tracer.vicinity, allowance, tracing.LETTERS_PER_NEIGHBOUR
        )

    @cached_property
    def mems(self) -> tuple[Offsets, Offsets]:
        return self._find_mems(1)

    def frequent_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        return self.mems if min_occ == 1 else self._find_mems(min_occ)

    def _find_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        regions, found = self._regions, np.empty(0, SEARCHED)
        is_hard = regions["end"] - regions["start"] > self._longest_searched
        if len(easy := np.flatnonzero(~is_hard)):
            searcher = MemSearcher(self.index, self._pattern, min_occ, self._skips_ranks)
            found, is_hard[easy] = searcher.search(
                regions.take(easy), self.min_length, True, SEARCH_EFFORT
            )
            self._searched = found
        starts, ends = found["start"].copy(), found["end"].copy()
        if not is_hard.any():
            return starts, ends
        # No two MEMs share a start. A region that was given up may have yielded some already.
        hard_starts, hard_ends = self._tracer.mems(is_hard, min_occ)
        at = np.searchsorted(starts, hard_starts)
        is_new = at == np.searchsorted(starts, hard_starts, "right")
        return (
            np.insert(starts, at[is_new], hard_starts[is_new]),
            np.insert(ends, at[is_new], hard_ends[is_new]),
        )

    def _regions_of(self, letters: Offsets) -> Offsets:
        return np.searchsorted(self._regions["start"], letters, "right") - 1

    def reach(self, starts: Offsets) -> Offsets:
        """Where the longest match from each start ends; unless too short, when it may say less."""
        mem_starts, mem_ends = self.mems
        if not len(mem_starts):
            return starts
        latest = np.searchsorted(mem_starts, starts, "right") - 1
        return np.where(latest < 0, starts, np.maximum(mem_ends[latest], starts))

    def locate(self, starts: Offsets, ends: Offsets, exact: bool) -> Records:
        """Seeds for substrings that occur and are long enough. Counts need `exact` ones."""
        seeds = new_seeds(self.read_starts, starts, ends, self._searched)
        unknown = np.flatnonzero(seeds["high"] == 0)  # no MEMs that backward search found
        if len(unknown) < len(seeds):
            locate_searched(self.index, seeds, exact)
            if len(unknown):
                seeds[unknown] = self._locate_afresh(seeds.take(unknown), exact)
        elif len(unknown):
            self._locate_afresh(seeds, exact)
        return seeds

    def _locate_afresh(self, seeds: Records, exact: bool) -> Records:
        if self._may_search(seeds["end"] - seeds["start"]):
            return self._locate_by_search(seeds, exact)
        if not self._tracer.is_traced.all():
            asked = np.bincount(self._regions_of(seeds["start"]), minlength=len(self._regions))
            self._tracer.trace(asked > 0)
        Locator(self.index, self._tracer.trail).locate(seeds, exact)
        return seeds

    def _locate_by_search(self, seeds: Records, exact: bool) -> Records:
        found = self._search(seeds["start"], seeds["end"], True)
        for field in ("low", "high", "rank", "position"):
            seeds[field] = found[field]
        locate_searched(self.index, seeds, exact)
        return seeds

    def _may_search(self, lengths: Offsets) -> bool:
        """Whether backward search is the cheaper way to substrings; if so, they are paid for.

        It costs their letters, and the trail those of the batch, once. So substrings are searched
        until they add up to the batch, and after that the trail answers.
        """
        if lengths.sum() > self._letters_to_search or lengths.max() > self._longest_searched:
            return False
        self._letters_to_search -= int(lengths.sum())
        return True

    def _search(self, starts: Offsets, ends: Offsets, with_positions: bool) -> Records:
        return SubstringSearcher(self.index, self._pattern, 1).search(starts, ends, with_positions)

    def count(self, seeds: Records, only_within_runs: bool = False) -> None:
        """Set `low` and `high` of exactly located seeds."""
        if not seeds["high"].all():
            left = self._counter.count(seeds, only_within_runs)
            found = self._search(seeds["start"][left], seeds["end"][left], False)
            seeds["low"][left], seeds["high"][left] = found["low"], found["high"]

    def rank(self, seeds: Records) -> None:
        """Give counted seeds the intervals that were skipped."""
        if len(unranked := np.flatnonzero(seeds["rank"] == UNRANKED)):
            seeds[unranked] = self._locate_by_search(seeds.take(unranked), exact=True)

    def rows(self, seeds: Records, report: ReportOptions) -> Iterator[Records]:
        """Chunks of rows; the rows of one seed stay together."""
        reporter = Reporter(
            self.index, report.top_k or 0, report.min_freq, report.counts, report.positions
        )
        done = 0
        while done < len(seeds):
            rows, done = reporter.rows(seeds, done, CHUNK)
            yield rows

    def occurrences(self, seeds: Records) -> Iterator[Records]:
        """Chunks of the occurrences of counted seeds, in order. A seed may span many chunks."""
        self.rank(seeds)
        lister = OccurrenceLister(self.index, seeds)
        while len(found := lister.take(CHUNK)):
            yield found

    def statistics(self, start: int, end: int) -> Records:
        """The tag statistics of letters start:end; needs a `min_length` of 1.

        A letter that matches nothing gets the first suffix, which is a separator's and in no run.
        """
        letters = np.arange(start, end)
        ends = self.reach(letters)
        table = np.zeros(len(letters), STATISTICS)
        table["pos"], table["run"] = self.index.samples.position(0), -1
        matched = ends > letters
        self._tracer.trace(np.ones(len(self._regions), bool))
        locator = Locator(self.index, self._tracer.trail)
        table[matched] = locator.statistics(letters[matched], ends[matched])
        return table
