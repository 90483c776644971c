"""The large nodes of L while an index is built; `index/tags/_hierarchy.pyx` says what they are."""

from collections.abc import Iterator
from itertools import chain

import numpy as np

from wheelermap_cli.construct.runs.collecting import RunColumns
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.tags import _nodes
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers


def entries_of_l(runs: RunColumns) -> Iterator[Integers]:
    """Chunks of L, without the 0 that ends it."""
    for before, within in zip(runs["before"], runs["within"], strict=True):
        yield np.stack([before, within], axis=1).ravel()


def _large_nodes(runs: RunColumns, block: int) -> Iterator[Integers]:
    """Tables of first entry, last entry and depth. Children come first, and so the root last."""
    finder, entries = _nodes.NodeFinder(block), entries_of_l(runs)
    for chunk in chain([next(entries)[1:]], entries, [np.zeros(1, np.int64)]):
        finder.consume(chunk)
        yield finder.found.array().reshape(-1, 3)
        finder.found.size = 0
    yield np.array([[0, 2 * len(runs.lengths), 0]])


class NodeTree:
    """Its arrays are mapped files."""

    def __init__(self, runs: RunColumns, block: int, scratch: Scratch) -> None:
        self.block, self._scratch = block, scratch
        fields = [scratch.column() for _ in range(3)]
        for table in _large_nodes(runs, block):
            for field, values in zip(fields, table.T, strict=True):
                field.append(values)
        self.firsts, self.lasts, self.depths = (
            scratch.unpacked(field, backwards=True) for field in fields
        )
        self._rising_lasts = scratch.unpacked(fields[1])
        self.parents = _nodes.find_parents(self.firsts, self.lasts, scratch.zeros)
        self._jumps = _nodes.jump_pointers(self.parents, scratch.zeros)

    def __len__(self) -> int:
        return len(self.firsts)

    def owners(self, entries: Integers) -> Integers:
        """The lowest node that holds each entry."""
        # The lowest of the nodes that end soonest after an entry is its owner or lies below that.
        nearest = len(self) - 1 - np.searchsorted(self._rising_lasts, entries)
        return self.reaching_back(nearest, entries)

    def reaching_back(self, nodes: Integers, entries: Integers) -> Integers:
        """The lowest node that holds both the given node and the earlier entry."""
        return _nodes.climb_to(self.firsts, self.parents, self._jumps, nodes, entries)

    def write(self, out: IndexWriter, repeats: Integers) -> None:
        """`repeats` counts, per node, the runs that first meet their tag's previous run there."""
        for name in ("firsts", "lasts", "depths", "parents"):
            out.packed(f"nodes/{name}", getattr(self, name))
        out.packed("nodes/jumps", self._jumps)
        scratch = self._scratch
        sizes = scratch.zeros(np.int64, len(self))
        sizes[:] = 1
        out.packed("nodes/sizes", _nodes.subtree_sums(self.parents, sizes))
        del sizes
        # A node has a tag per run, less one for each run that meets its tag's previous run in it.
        tag_counts = _nodes.subtree_sums(self.parents, repeats)
        for part in scratch.slices(len(self)):
            runs = self.lasts[part] // 2 - (self.firsts[part] - 1) // 2 + 1
            tag_counts[part] = runs - tag_counts[part]
        out.packed("nodes/tag_counts", tag_counts)
        more_tags = _nodes.ancestors_with_more(self.parents, tag_counts, scratch.zeros)
        out.packed("nodes/more_tags", more_tags)
        of_block = scratch.column()
        for part in scratch.slices((self.lasts[0] + 1) // self.block):
            starts = self.block * np.arange(part.start, part.stop)
            of_block.append(self.reaching_back(self.owners(starts + self.block - 1), starts))
        out.packed_and_discarded("nodes/of_block", of_block)
        out.parameters["scan_block"] = self.block
