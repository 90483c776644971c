"""Drops the matches that lie inside others."""

import numpy as np

from wheelermap_cli.core.array_types import Integers


def maximal(starts: Integers, ends: Integers) -> tuple[Integers, Integers]:
    """Those that lie within no other, once each and in order.

    They start where the furthest end so far rises.
    """
    order = np.argsort(starts)
    starts, furthest = starts[order], np.maximum.accumulate(ends[order])
    is_last = np.diff(starts, append=-1) != 0  # of those with one start
    starts, furthest = starts[is_last], furthest[is_last]
    rises = np.diff(furthest, prepend=-1) > 0
    return starts[rises], furthest[rises]
