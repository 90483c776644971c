"""Relates each run to the previous one with its tag, without an array over all runs or all tags.

Most tags have a single run. The runs of the others are sorted by tag, on disk.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.runs.collecting import RunColumns
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.tags._pointers import mark_recurring
from wheelermap_cli.construct.tags.tree import NodeTree
from wheelermap_cli.core.array_types import Integers


class RecurringRuns(NamedTuple):
    """Runs in order of tag, and within a tag in their own order."""

    tags: Integers
    runs: Integers
    lengths: Integers
    owners: Integers  # the lowest node that holds the whole run
    previous: Integers  # the tag's previous run, or -1
    gap_owners: Integers  # the lowest node that holds an end of both, or -1


class Recurrences:
    def __init__(self, runs: RunColumns, scratch: Scratch) -> None:
        self._runs = runs
        size = runs["tag"].maximum // 8 + 1
        seen, self._recurring = scratch.zeros(np.uint8, size), scratch.zeros(np.uint8, size)
        for tags in runs["tag"]:
            mark_recurring(tags, seen, self._recurring)

    def recurs(self, tags: Integers) -> NDArray[np.bool_]:
        flags: NDArray[np.bool_] = self._recurring[tags >> 3] >> (tags & 7) & 1 == 1
        return flags

    def by_tag(self, tree: NodeTree, scratch: Scratch) -> Iterator[RecurringRuns]:
        latest_tag = latest_run = -1
        for table in scratch.sorted_by(0, self._tables(tree), 0, self._runs["tag"].maximum + 1):
            tags, runs, lengths, owners, left_owners = table.T
            is_first = np.diff(tags, prepend=latest_tag) > 0
            previous = np.where(is_first, -1, np.append(latest_run, runs[:-1]))
            gap_owners = tree.reaching_back(np.where(is_first, 0, left_owners), 2 * previous + 2)
            gap_owners[is_first] = -1
            yield RecurringRuns(tags, runs, lengths, owners, previous, gap_owners)
            latest_tag, latest_run = tags[-1], runs[-1]

    def _tables(self, tree: NodeTree) -> Iterator[Integers]:
        first = 0
        for tags, lengths in zip(self._runs["tag"], self._runs.lengths, strict=True):
            chosen = np.flatnonzero(self.recurs(tags))
            runs, first = first + chosen, first + len(tags)
            owners = tree.owners(2 * runs + 1), tree.owners(2 * runs)
            yield np.stack([tags[chosen], runs, lengths[chosen], *owners], axis=1)
