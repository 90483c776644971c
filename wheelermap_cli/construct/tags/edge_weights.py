"""For a run that a large node cuts: the weight of its tag in the runs that the node holds whole.

A *cut* is twice the node, plus one on its right side. It asks two questions of the runs as they
pass by in order of tag: how many suffixes came before the node's whole runs, and how many through
them. Question 2c + 1 less question 2c is the weight of cut c.
"""

from collections.abc import Iterator

import numpy as np

from wheelermap_cli.construct.runs.collecting import RunColumns
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.tags._pointers import RunningWeights
from wheelermap_cli.construct.tags.recurrences import Recurrences, RecurringRuns
from wheelermap_cli.construct.tags.tree import NodeTree
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers

_TAG, _RUN = 0, 1


class EdgeWeights:
    def __init__(
        self, tree: NodeTree, runs: RunColumns, recurrences: Recurrences, scratch: Scratch
    ) -> None:
        self._cut_count, self._scratch = 2 * len(tree), scratch
        questions = _questions(tree, runs, recurrences, scratch)
        by_run = scratch.sorted_by(_RUN, questions, 0, len(runs.lengths) + 1)
        columns = tags, bounds, self._numbers = [scratch.column() for _ in range(3)]
        for table in scratch.sorted_by(_TAG, by_run, 0, runs["tag"].maximum + 1):
            for column, values in zip(columns, table.T, strict=True):
                column.append(values)
        asked = scratch.unpacked(tags), scratch.unpacked(bounds)
        self._running = RunningWeights(*asked, scratch.zeros)

    def consume(self, chunk: RecurringRuns) -> None:
        self._running.consume(chunk.tags, chunk.runs, chunk.lengths)

    def write(self, out: IndexWriter) -> None:
        scratch, answers = self._scratch, self._running.finish()
        chunks = zip(self._numbers, scratch.slices(len(answers)), strict=True)
        pairs = (np.stack([numbers, answers[part]], axis=1) for numbers, part in chunks)
        sums = scratch.spread(pairs, 2 * self._cut_count)
        weights = scratch.column(chunk[1::2] - chunk[::2] for chunk in sums)
        out.packed_and_discarded("nodes/edge_weights", weights)


def _questions(
    tree: NodeTree, runs: RunColumns, recurrences: Recurrences, scratch: Scratch
) -> Iterator[Integers]:
    """Tables of tag, run and number. A tag with one run has no weight, and needs no question."""
    by_slice = scratch.by_slice(_cut_runs(tree, scratch), len(runs.lengths))
    for (part, pairs), all_tags in zip(by_slice, runs["tag"], strict=True):
        tags = all_tags[pairs[:, 0] - part.start]
        recurs = recurrences.recurs(tags)
        tags, cuts = tags[recurs], pairs[recurs, 1]
        yield np.stack([tags, tree.firsts[cuts // 2] // 2, 2 * cuts], axis=1)
        yield np.stack([tags, (tree.lasts[cuts // 2] + 1) // 2, 2 * cuts + 1], axis=1)


def _cut_runs(tree: NodeTree, scratch: Scratch) -> Iterator[Integers]:
    """Tables of run and cut. No seed asks for the root."""
    for part in scratch.slices(len(tree), 1):
        edges = np.stack([tree.firsts[part], tree.lasts[part]], axis=1).ravel()
        cuts = np.flatnonzero(edges % 2 == 0)
        yield np.stack([edges[cuts] // 2 - 1 + cuts % 2, 2 * part.start + cuts], axis=1)
