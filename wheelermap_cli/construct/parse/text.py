"""The text as steps: every walk and a separator, then all of that on the reverse strand.

Positions count every letter of a path, N too, so position p of the reverse half mirrors position
`2 * forward_length - 2 - p`.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.graphs._steps import walk_lengths
from wheelermap_cli.tagging.pangenome import Pangenome

Steps = NDArray[np.uint32]

_CHUNK = 1 << 16


class Text:
    """Tags are numbered densely here: a position is its place among the bases of both strands."""

    def __init__(self, pangenome: Pangenome, forward_only: bool) -> None:
        self.pangenome = graph = pangenome
        self.strands = 1 if forward_only else 2
        self.tag_slope = int(graph.tag_kind == "position")
        # The separator is a segment past the last, of one letter.
        self._sizes = np.append(np.diff(graph.segment_starts), 1)
        self.separator = 2 * (len(self._sizes) - 1)
        lengths = walk_lengths(graph.steps, graph.walk_starts, graph.segment_starts)
        self.walk_positions = np.append(0, np.cumsum(lengths + 1))
        self.length = self.strands * int(self.walk_positions[-1])

    def forward_steps(self) -> Iterator[Steps]:
        for first in range(0, len(self.pangenome.steps), _CHUNK):
            yield self._chunk(first)[0]

    def tagged_steps(self) -> Iterator[tuple[Steps, NDArray[np.int64]]]:
        """Chunks of the whole text: steps, and the tag of each one's first letter."""
        firsts = range(0, len(self.pangenome.steps), _CHUNK)
        for first in firsts:
            yield self._tagged(*self._chunk(first))
        if self.strands == 1:
            return
        for first in reversed(firsts):
            steps, walks = self._chunk(first)
            # The forward strand's last separator is the one before the reverse strand.
            backwards = slice(-2 if first == firsts[-1] else -1, None, -1)
            yield self._tagged(steps[backwards] ^ np.uint32(1), walks[backwards])
        yield self._tagged(np.array([self.separator], np.uint32), np.zeros(1, np.int64))

    def letters_in(self, steps: Steps) -> int:
        return int(self._sizes[steps >> 1].sum())

    def _chunk(self, first: int) -> tuple[Steps, NDArray[np.int64]]:
        """Some steps with the separators that follow them, and the walk of each."""
        graph = self.pangenome
        steps = graph.steps[first : first + _CHUNK]
        before, through = np.searchsorted(graph.walk_starts, [first, first + len(steps)], "right")
        steps = np.insert(steps, graph.walk_starts[before:through] - first, self.separator)
        ends_walk = steps == self.separator
        return steps, before - 1 + np.cumsum(ends_walk) - ends_walk

    def _tagged(self, steps: Steps, walks: NDArray[np.int64]) -> tuple[Steps, NDArray[np.int64]]:
        graph, segments = self.pangenome, steps >> 1
        if graph.tag_kind == "position":
            tags = 2 * graph.segment_starts[segments] + (steps & 1) * self._sizes[segments]
        elif graph.tag_kind == "node":
            tags = steps.astype(np.int64)
        elif graph.tag_kind == "label":
            tags = graph.label_of.take(segments, mode="clip")
        else:
            tags = graph.label_of[graph.walk_paths[walks]]
        return steps, tags
