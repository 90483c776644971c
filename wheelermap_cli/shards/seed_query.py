"""A query of one index or of all shards: the seeds of each batch, and the rows of their tags."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from wheelermap_cli.core.alphabet import LETTER_CODES
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.index.graph._haplotypes import SHARD_SHIFT
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._tables import spell
from wheelermap_cli.output.formats import tag_columns
from wheelermap_cli.output.streaming import counting
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.output.tables import Texts
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import NO_MAPQ, ReportOptions, SeedOptions
from wheelermap_cli.query.records import SEED, Records
from wheelermap_cli.query.seeding import seed_batch
from wheelermap_cli.query.source.matches import PooledMatches, seeds_among
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards.blocks import ShardQuery, blocks_among
from wheelermap_cli.shards.folder import IndexSet
from wheelermap_cli.shards.pooling import Pooling, Portion
from wheelermap_cli.shards.request import Request

_PLACED, _COUNTED = ReportOptions(positions=True), ReportOptions(summary=True)
_COMPLEMENTS = np.frombuffer(b"TGCAN", np.uint8)[LETTER_CODES]


@dataclass(frozen=True)
class BatchSeeds:
    """Its portions can be read once. Positions are those of `Haplotypes`."""

    sequences: ByteStrings
    of_shards: list[Matches]
    portions: Iterator[Portion]
    is_pooled: bool  # if so, its seeds do not say where an index has them

    def all_seeds(self) -> Records:
        return np.concatenate([np.empty(0, SEED), *(portion.seeds for portion in self.portions)])

    def places(self, seeds: Records) -> Iterator[tuple[Integers, Integers]]:
        """Chunks with a row for each place of each seed: its number, and one position there."""
        for shard, matches in enumerate(self.of_shards):
            located = (
                seeds_among(matches, seeds["start"].copy(), seeds["end"].copy(), _PLACED)
                if self.is_pooled
                else iter([(np.arange(len(seeds)), seeds)])
            )
            for numbers, own in located:
                for rows in matches.rows(own, _PLACED):
                    yield numbers[rows["seed"]], rows["position"] + (shard << SHARD_SHIFT)

    def occurrences(self, seeds: Records) -> Iterator[tuple[Integers, Integers]]:
        """As `places`, with a row for each occurrence."""
        starts, ends = seeds["start"].copy(), seeds["end"].copy()
        for shard, matches in enumerate(self.of_shards):
            for numbers, own in seeds_among(matches, starts, ends, _COUNTED):
                for rows in matches.occurrences(own):
                    yield numbers[rows["seed"]], rows["position"] + (shard << SHARD_SHIFT)

    def reverse_rows(self, seeds: Records) -> Iterator[Records]:
        """Chunks of the rows of their reverse complements, whose tags mark their last bases."""
        # The text of the last seed comes first, so that turning the whole round restores the order.
        texts = Texts(self.sequences.data, seeds["start"][::-1].copy(), seeds["end"][::-1].copy())
        joined = spell([texts], len(seeds))
        bounds = len(joined.data) - joined.starts[::-1]
        reverse = ByteStrings(_COMPLEMENTS[joined.data[::-1]], bounds)
        for own in self.of_shards:
            matches = Matches(own.index, reverse, own.min_length)
            for numbers, found in seeds_among(matches, bounds[:-1], bounds[1:], ReportOptions()):
                for rows in matches.rows(found, ReportOptions()):
                    rows["seed"] = numbers[rows["seed"]]
                    yield rows


class SeedQuery:
    """Threads may share it.

    Without a `report`, only the seeds are wanted. `with_positions` gives each row of a place the
    position of one occurrence there. A row's tag is a number, but for places of several shards.
    """

    def __init__(
        self,
        name: str,
        indexes: Sequence[Index],
        seeding: SeedOptions,
        intervals: Intervals | None,
        report: ReportOptions | None,
        summary: RunSummary,
        with_positions: bool = False,
    ) -> None:
        self._indexes, self._seeding, self._intervals = indexes, seeding, intervals
        first, *others = indexes
        self._report = report = report or ReportOptions(summary=bool(others))
        self._row_report = replace(report, positions=True) if with_positions else report
        self._summary, self._tags = summary, tag_columns(first, report.positions)
        self.pooling = None
        if others or report.visits_occurrences:
            self._request = request = Request.of(first, seeding, intervals, report, NO_MAPQ)
            self._shards = [
                ShardQuery(index, request, shard << SHARD_SHIFT if with_positions else None)
                for shard, index in enumerate(indexes)
            ]
            places = [shard.places.names for shard in self._shards if shard.places is not None]
            labels = None if is_place(first.tag_kind) else self._tags
            self.pooling = Pooling(name, request, places, summary, labels)

    def ask(self, batch: ReadBatch) -> BatchSeeds:
        seeding, intervals = self._seeding, self._intervals
        if self.pooling is None:
            matches, chunks = seed_batch(
                self._indexes[0], batch, seeding, self._report, intervals, skips_ranks=True
            )
            portions = self._portions(matches, chunks, len(batch))
            return BatchSeeds(batch.sequences, [matches], portions, is_pooled=False)
        if self._request.seeds_are_mems:
            # Choosing the graph's MEMs first spares each shard the tags of its chance matches.
            pooled = PooledMatches(self._indexes, batch.sequences, seeding.min_length)
            of_shards = pooled.of_shards
            blocks = blocks_among(self._shards, pooled, *pooled.frequent_mems(seeding.min_occ))
        else:
            chosen = [shard.own_seeds(batch, intervals) for shard in self._shards]
            of_shards = [matches for matches, _ in chosen]
            blocks = [shard.blocks(*own) for shard, own in zip(self._shards, chosen, strict=True)]
        portions = self.pooling.portions(blocks, batch.sequences.starts)
        return BatchSeeds(batch.sequences, of_shards, portions, is_pooled=True)

    def _portions(
        self, matches: Matches, chunks: Iterator[Records], reads: int
    ) -> Iterator[Portion]:
        with counting(self._summary, reads) as count:
            for seeds in chunks:
                count(seeds)
                yield Portion(seeds, matches.rows(seeds, self._row_report), self._tags)


def warn_of_omissions(graph: IndexSet, intervals: Intervals | None, other_way: str = "") -> None:
    """At the end of a run: of intervals that met no read, and of shards that were not asked."""
    warn_of_unused(intervals)
    if graph.is_lone_shard:
        remedy = f"for the whole graph, query the folder of all shards{other_way}"
        log.warning(f"{graph.name}: is one shard; {remedy}")


def warn_of_unused(intervals: Intervals | None) -> None:
    if intervals is not None and (unused := intervals.unused_names()):
        cause = f"{len(unused):,} names are no read's, such as {unused[0].decode(errors='replace')}"
        log.warning(f"{intervals.source_name}: {cause}")
