"""How many bases a path skips where it jumps. Its P line may say, or else a J line."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.graphs.graph import UNKNOWN_GAP

_DISTANCE = re.compile(rb"\+?(\d{1,12})J?")  # a negative one is an overlap, and places nothing


class _Jump(NamedTuple):
    walk: int  # that follows it
    steps: tuple[int, int]
    distance: bytes | None  # as its P line has it


class Jumps:
    def __init__(self) -> None:
        self._taken: list[_Jump] = []
        self._distances: dict[tuple[int, int], bytes] = {}

    def add_line(self, origin: int, target: int, distance: bytes) -> None:
        self._distances[origin, target] = self._distances[target ^ 1, origin ^ 1] = distance

    def add_path(
        self, first_walk: int, walk_starts: list[int], steps: NDArray[np.uint32], overlaps: bytes
    ) -> None:
        """The path has the walks from `first_walk` on, and `overlaps` is its last column."""
        later_walks = range(first_walk + 1, len(walk_starts) - 1)
        entries = overlaps.split(b",") if later_walks else []
        for walk in later_walks:
            step = walk_starts[walk] - walk_starts[first_walk]
            entry = entries[step - 1] if step <= len(entries) else b""
            stated = entry if entry.endswith(b"J") else None
            self._taken.append(_Jump(walk, (int(steps[step - 1]), int(steps[step])), stated))

    def gaps(self, walks: int) -> NDArray[np.int64] | None:
        """As `Graph.walk_gaps`."""
        known = {
            jump.walk: int(found[1])
            for jump in self._taken
            if (found := _DISTANCE.fullmatch(jump.distance or self._distances.get(jump.steps, b"")))
        }
        if not known:
            return None
        gaps = np.zeros(walks, np.int64)
        for jump in self._taken:
            gaps[jump.walk] = known.get(jump.walk, UNKNOWN_GAP)
        return gaps
