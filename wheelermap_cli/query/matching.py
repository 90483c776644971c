"""A batch of reads after the paper's preprocessing: ready to give seeds and their tags."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.alphabet import LETTER_CODES, OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query._frequent_mems import find_frequent_mems
from wheelermap_cli.query._locator import Locator
from wheelermap_cli.query._mems import find_candidates
from wheelermap_cli.query._regions import cut_into_pieces, find_regions
from wheelermap_cli.query._reporter import Reporter
from wheelermap_cli.query._trail import LANES, Trail
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.records import SEED, STATISTICS, Records

Offsets = NDArray[np.int64]

LEAST_PIECE = 1 << 15  # a shorter region is not worth cutting up between the lanes of the walk
CHUNK = 1 << 15  # seeds or rows at a time, which bounds the memory of a batch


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
        self._regions = find_regions(self._pattern, index.kmers, min_length)
        piece = max(LEAST_PIECE, self._pattern.size // LANES)
        self._pieces = cut_into_pieces(self._regions, piece)
        self._trail = Trail(index.rlbwt, self._pattern, self._pieces)
        self._locator = Locator(index, self._trail)

    @cached_property
    def mems(self) -> tuple[Offsets, Offsets]:
        return _maximal(find_candidates(self._trail, self.index.slp, self._pieces, self.min_length))

    def frequent_mems(self, min_occ: int) -> tuple[Offsets, Offsets]:
        if min_occ == 1:
            return self.mems
        bwt, both_strands = self.index.rlbwt, not self.index.forward_only
        return _maximal(
            find_frequent_mems(
                bwt, self._pattern, self._regions, self.min_length, min_occ, both_strands
            )
        )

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
        self._locator.locate(seeds, exact)
        return seeds

    def count(self, seeds: Records, only_within_runs: bool = False) -> None:
        self._locator.count(seeds, only_within_runs)

    def rows(self, seeds: Records, report: ReportOptions) -> Iterator[Records]:
        """Chunks of rows; the rows of one seed stay together."""
        reporter = Reporter(self.index, report.top_k or 0, report.min_freq, report.counts)
        done = 0
        while done < len(seeds):
            rows, done = reporter.rows(seeds, done, CHUNK)
            if report.positions:
                reporter.place(rows, seeds, self._trail)
            yield rows

    def statistics(self, start: int, end: int) -> Records:
        """The tag statistics of letters start:end; needs a `min_length` of 1.

        A letter that matches nothing gets the first suffix, which is a separator's and in no run.
        """
        letters = np.arange(start, end)
        ends = self.reach(letters)
        table = np.zeros(len(letters), STATISTICS)
        table["pos"], table["run"] = self.index.rlbwt.samples[0], -1
        matched = ends > letters
        table[matched] = self._locator.statistics(letters[matched], ends[matched])
        return table


def _maximal(matches: Records) -> tuple[Offsets, Offsets]:
    """The longest match for each end, in order. Ends grow with starts, so both sort alike."""
    starts, ends = np.sort(matches["start"]), np.sort(matches["end"])
    longest = np.diff(ends, prepend=-1) > 0
    return starts[longest], ends[longest]
