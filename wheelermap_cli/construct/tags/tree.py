"""The large nodes of L while an index is built; `index/tags/_hierarchy.pyx` says what they are."""

from collections.abc import Iterator

import numpy as np

from wheelermap_cli.construct.suffixes.runs import RunColumns
from wheelermap_cli.construct.tags import _nodes
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers

_CHUNK = 1 << 18


def entries_of_l(runs: RunColumns) -> Iterator[Integers]:
    """Chunks of L, without the 0 that ends it."""
    for before, within in zip(runs["before"], runs["within"], strict=True):
        yield np.stack([before, within], axis=1).ravel()


class NodeTree:
    def __init__(self, runs: RunColumns, block: int) -> None:
        finder = _nodes.NodeFinder(block)
        for number, entries in enumerate(entries_of_l(runs)):
            finder.consume(entries if number else entries[1:])
        finder.consume(np.zeros(1, np.int64))
        root, found = (0, 2 * len(runs.lengths), 0), finder.found.array().reshape(-1, 3)[::-1]
        self.firsts, self.lasts, self.depths = (
            np.append(root[field], found[:, field]) for field in range(3)
        )
        del finder, found
        self.block = block
        self.parents = _nodes.find_parents(self.firsts, self.lasts)
        self._jumps = _nodes.jump_pointers(self.parents)
        self._rising_lasts = np.ascontiguousarray(self.lasts[::-1])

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
        out.packed("nodes/sizes", _nodes.subtree_sums(self.parents, np.ones_like(self.parents)))
        # A node has a tag per run, less one for each run that meets its tag's previous run in it.
        tag_counts = self.lasts // 2 - (self.firsts - 1) // 2 + 1
        tag_counts -= _nodes.subtree_sums(self.parents, repeats)
        out.packed("nodes/tag_counts", tag_counts)
        out.packed("nodes/more_tags", _nodes.ancestors_with_more(self.parents, tag_counts))
        del tag_counts
        of_block = np.empty((self.lasts[0] + 1) // self.block, np.int64)
        for first in range(0, len(of_block), _CHUNK):
            starts = self.block * np.arange(first, min(first + _CHUNK, len(of_block)))
            last_owners = self.owners(starts + self.block - 1)
            of_block[first : first + _CHUNK] = self.reaching_back(last_owners, starts)
        out.packed("nodes/of_block", of_block)
        out.parameters["scan_block"] = self.block
