"""MEMs and f-MEMs from the trail, whose cost never grows faster than the reads do."""

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._pattern import Pattern
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.search._regions import cut_into_pieces
from wheelermap_cli.query.search._searched_mems import MemSearcher
from wheelermap_cli.query.search._traced_mems import find_candidates
from wheelermap_cli.query.search._trail import LANES, Trail
from wheelermap_cli.query.search._vicinity import Vicinity
from wheelermap_cli.query.search.maximal import maximal

Offsets = NDArray[np.int64]
Mask = NDArray[np.bool_]

LEAST_PIECE = 1 << 15  # a shorter region is not worth cutting up between the lanes of the trace
SEARCH_ALLOWANCE = 4  # seeds that cover a batch more often than this are not each searched afresh
LETTERS_PER_NEIGHBOUR = 32  # comparing a neighbouring suffix costs as much as searching these


def piece_size(pattern: Pattern) -> int:
    return max(LEAST_PIECE, pattern.size // LANES)


class Tracer:
    """Traces each region of a batch when it is first asked for."""

    def __init__(self, index: Index, pattern: Pattern, regions: Records, min_length: int) -> None:
        self.trail = Trail(index, pattern, min_length)
        self.vicinity = Vicinity(index, self.trail)
        self.is_traced = np.zeros(len(regions), bool)
        self._index, self._pattern = index, pattern
        self._regions, self._min_length = regions, min_length

    def trace(self, wanted: Mask) -> None:
        if (new := wanted & ~self.is_traced).any():
            self.trail.add(self._pieces(new))
            self.is_traced |= new

    def mems(self, wanted: Mask, min_occ: int) -> tuple[Offsets, Offsets]:
        self.trace(wanted)
        found = find_candidates(self.trail, self._index.slp, self._pieces(wanted), self._min_length)
        starts, ends = maximal(found["start"], found["end"])
        if min_occ == 1 or not len(starts):
            return starts, ends
        return self._frequent_within(starts, ends, min_occ)

    def _pieces(self, wanted: Mask) -> Records:
        return cut_into_pieces(self._regions.compress(wanted), piece_size(self._pattern))

    def _frequent_within(
        self, starts: Offsets, ends: Offsets, min_occ: int
    ) -> tuple[Offsets, Offsets]:
        """Each f-MEM lies within a MEM."""
        mems, least = np.empty(len(starts), self._regions.dtype), self._min_length
        mems["start"], mems["end"] = starts, ends
        are_too_long = (ends - starts).sum() > SEARCH_ALLOWANCE * self._pattern.size
        by_vicinity = are_too_long & ((ends - starts) // LETTERS_PER_NEIGHBOUR >= min_occ)
        searcher = MemSearcher(self._index, self._pattern, min_occ)
        found, _ = searcher.search(mems[~by_vicinity], least, not self._index.forward_only, 0)
        # The starts that a MEM answers for reach up to the next MEM's.
        lasts = np.minimum(np.append(starts[1:] - 1, ends[-1]), ends - least)
        starts, ends = self._by_vicinity(
            starts[by_vicinity], lasts[by_vicinity], ends[by_vicinity], min_occ
        )
        starts, ends = np.append(found["start"], starts), np.append(found["end"], ends)
        is_long = ends - starts >= least
        return maximal(starts[is_long], ends[is_long])

    def _by_vicinity(
        self, firsts: Offsets, lasts: Offsets, limits: Offsets, min_occ: int
    ) -> tuple[Offsets, Offsets]:
        """Frequent matches, among them every f-MEM that starts in a range firsts to lasts.

        `limits` are the ends of the ranges' MEMs. Within a range the frequent match's end never
        falls, and an f-MEM starts where it rises, so those places are found by bisection.
        """
        frequent_ends = self.vicinity.frequent_ends
        first_ends, last_ends = (frequent_ends(at, limits, min_occ) for at in (firsts, lasts))
        starts, ends = [firsts, lasts], [first_ends, last_ends]
        ranges = np.stack([firsts, first_ends, lasts, last_ends, limits])
        while (is_open := (ranges[2] - ranges[0] > 1) & (ranges[3] > ranges[1])).any():
            firsts, first_ends, lasts, last_ends, limits = np.compress(is_open, ranges, axis=1)
            middles = (firsts + lasts) // 2
            middle_ends = frequent_ends(middles, np.ascontiguousarray(limits), min_occ)
            starts.append(middles)
            ends.append(middle_ends)
            left = [firsts, first_ends, middles, middle_ends, limits]
            right = [middles, middle_ends, lasts, last_ends, limits]
            ranges = np.hstack([left, right])
        return np.concatenate(starts), np.concatenate(ends)
