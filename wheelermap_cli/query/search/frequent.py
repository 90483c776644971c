"""f-MEMs: the maximal matches that occur at least f times. Each lies within a MEM."""

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.query.search._vicinity import Vicinity

Offsets = NDArray[np.int64]


def frequent_matches_by_vicinity(
    vicinity: Vicinity, firsts: Offsets, lasts: Offsets, limits: Offsets, min_occ: int
) -> tuple[Offsets, Offsets]:
    """Frequent matches, among them every f-MEM that starts in one of the ranges firsts to lasts.

    `limits` are the ends of the ranges' MEMs. Within a range the frequent match's end never falls,
    and an f-MEM starts where it rises, so those places are found by bisection.
    """
    first_ends = vicinity.frequent_ends(firsts, limits, min_occ)
    last_ends = vicinity.frequent_ends(lasts, limits, min_occ)
    starts, ends = [firsts, lasts], [first_ends, last_ends]
    ranges = np.stack([firsts, first_ends, lasts, last_ends, limits])
    while (is_open := (ranges[2] - ranges[0] > 1) & (ranges[3] > ranges[1])).any():
        firsts, first_ends, lasts, last_ends, limits = np.compress(is_open, ranges, axis=1)
        middles = (firsts + lasts) // 2
        middle_ends = vicinity.frequent_ends(middles, np.ascontiguousarray(limits), min_occ)
        starts.append(middles)
        ends.append(middle_ends)
        left = [firsts, first_ends, middles, middle_ends, limits]
        right = [middles, middle_ends, lasts, last_ends, limits]
        ranges = np.hstack([left, right])
    return np.concatenate(starts), np.concatenate(ends)
