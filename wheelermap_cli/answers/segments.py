"""The bases of a graph on one line: all the segments of all shards, each forwards.

Haplotypes that share a base then share its coordinate, whatever their strand.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from wheelermap_cli.answers._segments import segment_lengths, spans_of
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.errors import DataError
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.index.graph.paths import lacks_path_names
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output.formats import needs_graph_tags
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.source.source import Source

LETTERS_AT_ONCE = 1 << 20  # which bounds the memory of their spans


class Segments:
    """Threads may share it."""

    def __init__(self, source: Source, purpose: str) -> None:
        lengths = [_lengths(index, purpose) for index in source.indexes]
        self.first_of_shard = np.cumsum([0, *map(len, lengths)])
        self.first_bases = np.cumsum(np.concatenate([[0], *lengths]))
        self._haplotypes = source.haplotypes

    def __len__(self) -> int:
        return len(self.first_bases) - 1

    def spans(self, positions: Integers, sizes: Integers) -> Iterator[Records]:
        """Chunks of the spans of stretches of the haplotypes. No stretch is in two chunks."""
        chunks = (np.cumsum(sizes) - sizes) // LETTERS_AT_ONCE
        firsts = np.flatnonzero(np.diff(chunks, prepend=-1, append=-1)).tolist()
        for first, end in pairwise(firsts):
            stretches = positions[first:end], sizes[first:end]
            spans = spans_of(self._haplotypes, self.first_of_shard, self.first_bases, *stretches)
            spans["stretch"] += first
            yield spans


def expanded(firsts: Integers, counts: Integers) -> tuple[Integers, Integers]:
    """Every member of each range, with the range's number before it."""
    owners = np.repeat(np.arange(len(counts)), counts)
    return owners, np.arange(len(owners)) + (firsts - (np.cumsum(counts) - counts))[owners]


def _lengths(index: Index, purpose: str) -> Integers:
    if index.walks is None:
        raise needs_graph_tags(purpose, index)
    if index.paths is None:
        raise lacks_path_names(index.name)
    lengths = segment_lengths(index.walks)
    if not len(lengths) or lengths.min() < 0 or lengths.sum(dtype=float) > 1 << SHARD_SHIFT:
        raise DataError(f"{index.name}: is damaged; `wheelermap verify` says where")
    return lengths
