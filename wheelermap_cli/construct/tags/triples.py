"""Writes the Triple arrays, and their pointers.

Their lengths look both ways along a tag's runs, so the links between runs lie in files that are
mapped anew for each chunk.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from wheelermap_cli.construct.runs.collecting import Runs
from wheelermap_cli.construct.scratch import Column, Scratch
from wheelermap_cli.construct.tags._triples import GapMinima, TripleLengths
from wheelermap_cli.construct.tags.pointers import write_pointers
from wheelermap_cli.construct.tags.recurrences import RecurringRuns
from wheelermap_cli.construct.tags.tree import NodeTree, entries_of_l
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.array_types import Integers


class TagChains:
    """Each run's previous and following run with its tag, plus one; 0 for none."""

    def __init__(self, count: int, scratch: Scratch) -> None:
        self.previous, self.following = (scratch.array(np.int64, count) for _ in range(2))

    def consume(self, later: RecurringRuns) -> None:
        self.previous.mapped()[later.runs] = later.previous + 1
        self.following.mapped()[later.previous] = later.runs + 1


def write_triples(
    out: IndexWriter,
    runs: Runs,
    chains: TagChains,
    tree: NodeTree,
    frequencies: Sequence[int],
    scratch: Scratch,
) -> None:
    gap_common, minima, first = scratch.array(np.uint32), GapMinima(), 0
    for entries in entries_of_l(runs.tags):
        previous = chains.previous.mapped()[first : first + len(entries) // 2]
        gap_common.append(minima.since_previous(entries, previous))
        first += len(previous)

    ends = 2 * len(runs.tags.lengths)
    for frequency in frequencies:
        lengths = scratch.column()
        for first in range(0, ends, scratch.chunk_size):
            arrays = *runs.staircases, gap_common, chains.previous, chains.following
            finder = TripleLengths(*(array.mapped() for array in arrays))
            lengths.append(finder.lengths(frequency, first, min(first + scratch.chunk_size, ends)))
        name = f"triples_{frequency}"
        out.packed(f"{name}/lengths", lengths)
        write_pointers(out, name, _pointers(lengths, chains, tree), len(tree), scratch)
        lengths.discard()


def _pointers(lengths: Column, chains: TagChains, tree: NodeTree) -> Iterator[Integers]:
    """A pointer from each end of a run to where it meets the previous end with its tag.

    It leaves exactly the nodes in which that end is its tag's first. Its value is the Triple
    array's length; where that is no more than the target's depth, no seed can report it.
    """
    first = 0
    for values in lengths:
        ends = np.arange(first, first + len(values))
        owners = tree.owners(np.append(ends, ends[-1] + 1))
        # With no previous run, the entry is 0, which only the root holds.
        after_previous = np.where(ends & 1, ends, 2 * chains.previous.mapped()[ends >> 1])
        targets = tree.reaching_back(owners[:-1], after_previous)
        sources = np.maximum(owners[:-1], owners[1:])
        useful = (values > tree.depths[targets]) & (sources != targets)
        yield np.stack([targets, sources, ends >> 1, values], axis=1)[useful]
        first += len(values)
