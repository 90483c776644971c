"""How many reads lie on each base of the graph, by their seeds.

A read's base counts once, shared evenly among the places of the longest seed that covers it.
"""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.answers._seeds import own_parts
from wheelermap_cli.answers._segments import stored_names
from wheelermap_cli.answers.segments import LETTERS_AT_ONCE, Segments, expanded
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.output.tables import Column, Texts, header_of
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.reference.contigs import ReferenceContigs
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.shards.seed_query import BatchSeeds

_ONE_READ = 1 << 32  # depths by base are whole multiples of its inverse, so that they cancel


class Shares(NamedTuple):
    spans: Records
    weights: NDArray[np.float64]  # the part of a read that each span has


class CoverageSummary(RunSummary):
    def __init__(self) -> None:
        super().__init__()
        self.totals: dict[str, int | float] = {}

    def as_json(self) -> dict[str, Any]:
        return super().as_json() | {"coverage": self.totals}

    def __str__(self) -> str:
        covered, segments = self.totals["segments_covered"], self.totals["segments"]
        return (
            f"{super().__str__()}; {covered:,} of {segments:,} segments covered, "
            f"mean depth {self.totals['mean_depth']:,.2f}"
        )


class SegmentDepths:
    """Any thread may find shares. One adds them, in order, as sums of floats depend on that."""

    header = header_of(["segment", "length", "depth"])

    def __init__(self, source: Source) -> None:
        self._indexes, self._segments = source.indexes, Segments(source, "coverage")
        self._bases = np.zeros(len(self._segments))

    def shares(self, found: BatchSeeds) -> Iterator[Shares]:
        seeds = found.all_seeds()
        starts, ends = own_parts(seeds)
        owning = np.flatnonzero(starts < ends)
        seeds, starts, ends = seeds.take(owning), starts[owning], ends[owning]
        skipped, sizes, weights = (
            starts - seeds["start"],
            ends - starts,
            1 / seeds["n_tags"].clip(1),
        )
        for numbers, positions in found.places(seeds):
            for spans in self._segments.spans(positions + skipped[numbers], sizes[numbers]):
                yield Shares(spans, weights[numbers][spans["stretch"]])

    def add(self, shares: Shares) -> None:
        spans, weights = shares
        np.add.at(self._bases, spans["segment"].copy(), (spans["end"] - spans["start"]) * weights)

    def totals(self) -> dict[str, int | float]:
        bases, length = float(self._bases.sum()), int(self._segments.first_bases[-1])
        return {
            "bases_in_seeds": round(bases),
            "segments": len(self._bases),
            "segments_covered": int(np.count_nonzero(self._bases)),
            "graph_bases": length,
            "mean_depth": round(bases / max(length, 1), 6),
        }

    def tables(self) -> Iterator[list[Column]]:
        firsts, first_bases = self._segments.first_of_shard, self._segments.first_bases
        for index, first, end in zip(self._indexes, firsts, firsts[1:], strict=False):
            names = Texts.of(stored_names(index.tag_names))
            for start in range(first, end := min(end, first + len(names.starts)), CHUNK):
                own = np.arange(start, min(start + CHUNK, end))
                lengths = first_bases[own + 1] - first_bases[own]
                yield [names.take(own - first), lengths, self._bases[own] / lengths.clip(1)]


class ReferenceDepths(SegmentDepths):
    """By base, as bedGraph. Where the reference passes a segment again, the passes share it."""

    header = b""

    def __init__(self, source: Source, contigs: ReferenceContigs) -> None:
        super().__init__(source)
        self._names, self._walks = Texts.of(contigs.names), contigs.walks
        self._changes = np.zeros(self._segments.first_bases[-1] + 1, np.int64)

    def add(self, shares: Shares) -> None:
        super().add(shares)
        weights = np.rint(shares.weights * _ONE_READ).astype(np.int64)
        np.add.at(self._changes, shares.spans["start"].copy(), weights)
        np.add.at(self._changes, shares.spans["end"].copy(), -weights)

    def tables(self) -> Iterator[list[Column]]:
        """Only once, as it sums the changes in place. A run that a block ends on waits for more."""
        held = np.empty((4, 0), np.int64)
        for runs in self._runs():
            contigs, starts, ends, depths = runs = np.hstack([held, runs])
            differs = (np.diff(contigs) != 0) | (np.diff(depths) != 0) | (starts[1:] != ends[:-1])
            runs = runs[:, np.append(True, differs)]
            runs[2] = ends[np.append(differs, True)]
            held = runs[:, -1:]
            yield self._columns(runs[:, :-1])
        yield self._columns(held)

    def _columns(self, runs: Integers) -> list[Column]:
        contigs, starts, ends, millionths = np.ascontiguousarray(runs)
        return [self._names.take(contigs), starts, ends, millionths / 1e6]

    def _runs(self) -> Iterator[Integers]:
        """Contig, start, end and depth in millionths, a block of the reference at a time."""
        depths = np.cumsum(self._changes, out=self._changes)
        passes = np.zeros(len(self._segments), np.int64)
        for _, _, spans in self._blocks():
            # A segment that blocks cut counts in the one with its first base.
            is_first = spans["start"] == self._segments.first_bases[spans["segment"]]
            np.add.at(passes, spans["segment"][is_first], 1)
        for contig, offset, spans in self._blocks():
            owners, bases = expanded(spans["start"], spans["end"] - spans["start"])
            if spans["is_reverse"].any():
                mirrored = (spans["start"] + spans["end"] - 1)[owners] - bases
                bases = np.where(spans["is_reverse"][owners], mirrored, bases)
            scales = 1e6 / _ONE_READ / passes[spans["segment"]].clip(1)
            own = np.rint(depths[bases] * scales[owners]).astype(np.int64)
            if len(starts := np.flatnonzero(np.diff(own, prepend=-1))):
                ends, contigs = np.append(starts[1:], len(own)), np.full(len(starts), contig)
                yield np.stack([contigs, offset + starts, offset + ends, own[starts]])

    def _blocks(self) -> Iterator[tuple[int, int, Records]]:
        """The contig, the offset on it and the spans of each, in the order of the reference."""
        walks, block = self._walks, LETTERS_AT_ONCE
        for walk in np.lexsort((walks.offsets, walks.contigs)):
            shard, start, size, contig, offset = (int(column[walk]) for column in walks)
            for done in range(0, size, block):
                position = np.array([(shard << SHARD_SHIFT) + start + done])
                for spans in self._segments.spans(position, np.array([min(block, size - done)])):
                    yield contig, offset + done, spans
