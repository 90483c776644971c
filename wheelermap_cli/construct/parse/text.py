"""The text as steps: every walk and a separator, then all of that on the reverse strand.

Positions count every letter of a path, N too, so position p of the reverse half mirrors position
`2 * forward_length - 2 - p`.
"""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.graphs._steps import walk_lengths
from wheelermap_cli.index.graph._walks import STEPS_PER_SAMPLE
from wheelermap_cli.tagging.pangenome import Pangenome

_CHUNK = STEPS_PER_SAMPLE << 12


class Text:
    def __init__(self, pangenome: Pangenome, forward_only: bool) -> None:
        self.pangenome = pangenome
        self.strands = 1 if forward_only else 2
        self.tag_slope = int(pangenome.tag_kind == "position")
        # The separator is a segment past the last, of one letter.
        self._sizes = np.append(np.diff(pangenome.segment_starts), 1)
        self._separator = 2 * (len(self._sizes) - 1)
        self._steps = np.insert(pangenome.steps, pangenome.walk_starts[1:], self._separator)
        self._walk_ends = pangenome.walk_starts[1:] + np.arange(len(pangenome.walk_paths))
        self._sampled_positions = self._sample_positions()
        self.length = self.strands * int(self._sampled_positions[-1])

    def tagged_steps(self) -> Iterator[tuple[NDArray[np.uint32], NDArray[np.int64]]]:
        """Chunks of the whole text: steps, and the tag of each one's first letter."""
        count = len(self._steps)
        for first in range(0, count, _CHUNK):
            yield self._tagged(np.arange(first, min(first + _CHUNK, count)), 0)
        if self.strands == 2:
            # Number -1 is the last separator, which closes this strand as well.
            for first in range(count - 2, -2, -_CHUNK):
                yield self._tagged(np.arange(first, max(first - _CHUNK, -2), -1), 1)

    def letters_in(self, steps: NDArray[np.uint32]) -> int:
        return int(self._sizes[steps >> 1].sum())

    def write_graph(self, out: IndexWriter) -> None:
        """What a query needs to name tags and, for graph tags, to spell out walks."""
        graph = self.pangenome
        sizes = walk_lengths(graph.steps, graph.walk_starts, graph.segment_starts) + 1
        out.strings("paths/names", graph.path_names)
        out.strings("paths/samples", graph.samples())
        out.plain("paths/walk_starts", np.append(0, np.cumsum(sizes)))
        out.plain("paths/walk_paths", graph.walk_paths.astype(np.int64))
        if graph.tag_kind not in ("position", "node"):
            out.names("graph/names", graph.labels)
            return
        out.names("graph/names", graph.segment_names)
        out.sorted("graph/segment_starts", np.append(0, np.cumsum(self._sizes)))
        out.packed("walks/steps", self._steps)
        out.sorted("walks/positions", self._sampled_positions)

    def _sample_positions(self) -> NDArray[np.int64]:
        spans = [np.zeros(1, np.int64)]
        for first in range(0, len(self._steps), _CHUNK):
            sizes = self._sizes[self._steps[first : first + _CHUNK] >> 1]
            spans.append(np.add.reduceat(sizes, np.arange(0, len(sizes), STEPS_PER_SAMPLE)))
        return np.cumsum(np.concatenate(spans))

    def _tagged(
        self, numbers: NDArray[np.int64], reverse: int
    ) -> tuple[NDArray[np.uint32], NDArray[np.int64]]:
        graph = self.pangenome
        steps = self._steps[numbers] ^ np.uint32(reverse)
        segments = steps >> 1
        if graph.tag_kind == "position":
            tags = 2 * graph.segment_starts[segments] + (steps & 1) * self._sizes[segments]
        elif graph.tag_kind == "node":
            tags = steps.astype(np.int64)
        elif graph.tag_kind == "label":
            tags = graph.label_of.take(segments, mode="clip")
        else:
            tags = graph.label_of[graph.walk_paths[np.searchsorted(self._walk_ends, numbers)]]
        return steps, tags
