"""Drops the matches that lie inside others."""

import numpy as np

from wheelermap_cli.core.array_types import Integers


def maximal(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Those that lie within no other, once each and in order.

    Taken by start, the longest first, they are the ones that end further on than any before.
    """
    order = np.lexsort((-ends, starts))
    order = order[np.diff(np.maximum.accumulate(ends[order]), prepend=-1) > 0]
    return starts[order], ends[order]
