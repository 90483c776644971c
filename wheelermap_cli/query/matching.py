"""A batch of reads after the paper's preprocessing: ready to give seeds and their tags."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.alphabet import LETTER_CODES, OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query._locator import Locator
from wheelermap_cli.query._occurrences import OccurrenceCounter, OccurrenceLister
from wheelermap_cli.query._reporter import Reporter
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import SEED, STATISTICS, Records
from wheelermap_cli.query.search._frequent_mems import find_frequent_matches
from wheelermap_cli.query.search._mems import find_candidates
from wheelermap_cli.query.search._regions import REGION, cut_into_pieces, find_regions
from wheelermap_cli.query.search._trail import LANES, Trail
from wheelermap_cli.query.search._vicinity import Vicinity
from wheelermap_cli.query.search.frequent import frequent_matches_by_vicinity

Offsets = NDArray[np.int64]

LEAST_PIECE = 1 << 15  # a shorter region is not worth cutting up between the lanes of the trace
CHUNK = 1 << 15  # seeds or rows at a time, which bounds the memory of a batch
SEARCH_ALLOWANCE = 4  # seeds that cover a batch more often than this are not each searched afresh
LETTERS_PER_NEIGHBOUR = 32  # comparing a neighbouring suffix costs as much as searching these


class Matches:
    """Knows every match of `min_length` letters or more. Offsets count through the whole batch."""

    def __init__(self, index: Index, sequences: ByteStrings, min_length: int) -> None:
        self.index = index
        self.min_length = min_length
        self.read_starts = sequences.starts
        codes = LETTER_CODES.copy()
        for absent in index.absent_letters:
            codes[codes == absent] = OTHER
        self._pattern = Pattern(sequences, codes)
        regions = find_regions(self._pattern, index.kmers, min_length)
        self._pieces = cut_into_pieces(regions, max(LEAST_PIECE, self._pattern.size // LANES))
        self._trail = Trail(index, self._pattern, self._pieces, min_length)
        self._locator = Locator(index, self._trail)
        self._vicinity = Vicinity(index, self._trail)
        self._allowance = SEARCH_ALLOWANCE * self._pattern.size
        self._counter = OccurrenceCounter(
            index, self._vicinity, self._allowance, LETTERS_PER_NEIGHBOUR
        )

    @cached_property
    def _placed_mems(self) -> tuple[Offsets, Offsets, Offsets]:
        """Starts, ends, and the position of an occurrence of each."""
        found = find_candidates(self._trail, self.index.slp, self._pieces, self.min_length)
        order = np.argsort(found["start"])
        order = order[_is_maximal(found["end"][order])]
        return found["start"][order], found["end"][order], found["position"][order]

    @property
    def mems(self) -> tuple[Offsets, Offsets]:
        return self._placed_mems[:2]

    def frequent_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        starts, ends = self.mems
        if min_occ == 1 or not len(starts):
            return starts, ends
        lengths = ends - starts
        by_vicinity = (lengths.sum() > self._allowance) & (
            lengths // LETTERS_PER_NEIGHBOUR >= min_occ
        )
        searched = np.empty(len(starts), REGION)
        searched["start"], searched["end"] = starts, ends
        found = find_frequent_matches(
            self.index, self._pattern, searched[~by_vicinity], self.min_length, min_occ
        )
        # The starts that a MEM answers for reach up to the next MEM's.
        lasts = np.minimum(np.append(starts[1:] - 1, ends[-1]), ends - self.min_length)
        starts, ends = frequent_matches_by_vicinity(
            self._vicinity, starts[by_vicinity], lasts[by_vicinity], ends[by_vicinity], min_occ
        )
        starts, ends = np.append(found["start"], starts), np.append(found["end"], ends)
        order = np.lexsort((-ends, starts))
        order = order[(ends - starts)[order] >= self.min_length]
        order = order[_is_maximal(ends[order])]
        return starts[order], ends[order]

    def reach(self, starts: Offsets) -> Offsets:
        """Where the longest match from each start ends; unless too short, when it may say less."""
        mem_starts, mem_ends = self.mems
        if not len(mem_starts):
            return starts
        latest = np.searchsorted(mem_starts, starts, "right") - 1
        return np.where(latest < 0, starts, np.maximum(mem_ends[latest], starts))

    def locate(self, starts: Offsets, ends: Offsets, exact: bool) -> Records:
        """Seeds for substrings that occur and are long enough. Counts need `exact` ones."""
        seeds = np.zeros(len(starts), SEED)
        seeds["read"] = np.searchsorted(self.read_starts, starts, "right") - 1
        seeds["start"], seeds["end"] = starts, ends
        mem_starts, _, positions = self._placed_mems
        within = np.searchsorted(mem_starts, starts, "right") - 1
        seeds["position"] = positions[within] + (starts - mem_starts[within])
        self._locator.locate(seeds, exact)
        return seeds

    def count(self, seeds: Records, only_within_runs: bool = False) -> None:
        self._counter.count(seeds, only_within_runs)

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
        lister = OccurrenceLister(self.index, self._vicinity, seeds)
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
        table[matched] = self._locator.statistics(letters[matched], ends[matched])
        return table


def _is_maximal(ends: Offsets) -> NDArray[np.bool_]:
    """For matches in order of start: which lie within no earlier one."""
    return np.diff(np.maximum.accumulate(ends), prepend=-1) > 0
