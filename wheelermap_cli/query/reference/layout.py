"""The way from the graph onto a reference: its text, its passes, and its contigs' coordinates."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.query.reference._contig_text import ContigText
from wheelermap_cli.query.reference._passes import Passes
from wheelermap_cli.query.reference.contigs import ReferenceContigs, ReferenceWalks
from wheelermap_cli.query.source.source import Source


class Coordinates(NamedTuple):
    contigs: Integers  # -1 where there is no place
    positions: Integers  # on the contig's forward strand, from 0
    is_reverse: Integers


class ReferenceLayout:
    """In `text`, the reference's `walks` lie at `starts`, and a strand has `size` positions.

    Threads may share it.
    """

    def __init__(self, source: Source, contigs: ReferenceContigs) -> None:
        self.walks, opens_stretch = _in_stretches(contigs.walks)
        sizes, sources = self.walks.sizes, (self.walks.shards << SHARD_SHIFT) + self.walks.starts
        self.starts = np.cumsum(sizes + opens_stretch) - sizes - 1
        self.size = self.starts[-1] + sizes[-1] + 1
        stretch_starts = np.append(self.starts[opens_stretch], self.size)
        graph = source.haplotypes
        self.text = ContigText(graph, sources, self.starts, sizes, stretch_starts)
        self.passes = Passes(graph, len(source.indexes), sources, self.text, self.starts)

    def places(self, positions: Integers) -> Coordinates:
        """For positions of the haplotypes. One off the reference gets the place where it left."""
        return self.coordinates(self.passes.places(positions))

    def coordinates(self, positions: Integers, sizes: Integers | int = 1) -> Coordinates:
        """Of the leftmost letter, for stretches of `text` that start at these positions."""
        is_reverse = positions >= self.size
        forward = np.where(is_reverse, 2 * self.size - 1 - positions - sizes, positions)
        walks = np.searchsorted(self.starts, forward, "right") - 1
        return Coordinates(
            np.where(positions < 0, -1, self.walks.contigs[walks]),
            forward - self.starts[walks] + self.walks.offsets[walks],
            is_reverse.astype(np.int64),
        )


def _in_stretches(walks: ReferenceWalks) -> tuple[ReferenceWalks, NDArray[np.bool_]]:
    """With each walk behind the one that it touches; and whether it touches none before it."""
    by_place = np.lexsort((walks.offsets, walks.contigs))
    contigs, offsets, sizes = (
        walks.contigs[by_place],
        walks.offsets[by_place],
        walks.sizes[by_place],
    )
    opens_stretch = np.append(True, (np.diff(contigs) != 0) | (np.diff(offsets) != sizes[:-1]))
    first_walks = by_place[opens_stretch][np.cumsum(opens_stretch) - 1]
    order = np.argsort(first_walks, kind="stable")
    return ReferenceWalks(*(column[by_place[order]] for column in walks)), opens_stretch[order]
