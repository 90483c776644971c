"""Where each shard's text, segments and labels go in the joined index.

The joined text is the shards' forward strands in order, and then the mirror image of all that:

    forward 0 | forward 1 | forward 2 | reverse 2 | reverse 1 | reverse 0
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.index.arrays.checked import Arrays, Source
from wheelermap_cli.index.graph.paths import Paths
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._neighbours import NAMES


@dataclass(frozen=True)
class PlacedShard:
    index: Index
    arrays: Arrays
    paths: Paths
    strand: int  # the positions of its forward strand
    forward_shift: int  # what a position of that strand gains in the joined text
    reverse_shift: int
    labels: Integers  # the joined number of each of its labels
    stretch_ends: Integers  # for the readers to fill: two per stretch of its `neighbours/`


def place_shards(
    sources: Sequence[tuple[Source, str]], scratch: Scratch
) -> tuple[list[PlacedShard], ByteStrings]:
    """Of the shards' arrays and names, in order. Also gives the joined labels."""
    all_arrays = [Arrays(source, name) for source, name in sources]
    all_paths = list(map(Paths, all_arrays))
    total, before = sum(int(paths.walk_starts[-1]) for paths in all_paths), 0
    numbers: dict[bytes, int] = {}
    shards = []
    for source, arrays, paths in zip(sources, all_arrays, all_paths, strict=True):
        index, strand = Index(*source), int(paths.walk_starts[-1])
        count = 0 if is_place(index.tag_kind) else len(arrays.packed("graph/names/starts")) - 1
        names = map(index.tag_names.spell, range(count))
        labels = np.array([numbers.setdefault(name, len(numbers)) for name in names], np.int64)
        arrays.require(is_place(index.tag_kind) or count > 0, "graph/names")
        stretches = max(len(arrays.packed(f"{name}/targets")) for name in NAMES.values())
        ends = scratch.zeros(np.int64, 2 * stretches if index.triples else 1)
        reverse_shift = 2 * (total - strand) - before
        shards.append(
            PlacedShard(index, arrays, paths, strand, before, reverse_shift, labels, ends)
        )
        before += strand
    return shards, ByteStrings.of(numbers)
