"""From the blocks of all shards, fresh or out of parts, to the whole graph's lines."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import chain

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._lines import PIECE_BYTES, ReadColumns, StoredColumns
from wheelermap_cli.output.formats import ResultFormat, Text, place_columns
from wheelermap_cli.output.streaming import counting
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.places import PlaceNames, unite
from wheelermap_cli.query.source.matches import PooledMatches
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards._pool import Pool
from wheelermap_cli.shards.blocks import Block, ShardQuery, blocks_among
from wheelermap_cli.shards.request import Request


class Pooling:
    """Threads may share it. `places` has each shard's names, if the query visits occurrences."""

    def __init__(
        self, name: str, request: Request, places: Sequence[PlaceNames], summary: RunSummary
    ) -> None:
        self._request, self._summary, report = request, summary, request.report
        self.format = ResultFormat(report, request.mapq)
        self._places = None
        if places:
            united, self._renumberings = unite(places, name)
            if not united.counted_paths:
                raise DataError(f"{name}: no path's name matches --paths {report.paths}")
            lengths = united.lengths.tolist() if report.occurrences else None
            self._places = place_columns(united.names, lengths)

    def pool(
        self, sources: list[Iterator[Block]], names: ByteStrings, read_starts: Integers
    ) -> Iterator[Iterable[Text]]:
        """The lines of one batch, in portions that any thread may then spell."""
        if self._places is not None:
            sources = list(map(_renumbered, sources, self._renumberings))
        pool, reads = Pool(sources, self._request, read_starts), ReadColumns(names, read_starts)
        with counting(self._summary, len(names)) as count:
            while not pool.finished:
                seeds, rows, text, text_starts = pool.take(CHUNK, PIECE_BYTES)
                count(seeds[pool.resumed :])
                columns = self._places or StoredColumns(ByteStrings(text, text_starts))
                yield self.format.lines(reads, seeds, [rows], columns)


class PooledQuery:
    """Asks all the shards about each batch. Threads may share it."""

    def __init__(
        self,
        name: str,
        indexes: Sequence[Index],
        request: Request,
        intervals: Intervals | None,
        summary: RunSummary,
    ) -> None:
        self._indexes, self._request, self._intervals = indexes, request, intervals
        self._shards = [ShardQuery(index, request) for index in indexes]
        places = [shard.places.names for shard in self._shards if shard.places is not None]
        self._pooling = Pooling(name, request, places, summary)

    def text(self, batch: ReadBatch) -> Iterator[Text]:
        portions = self._pooling.pool(self._blocks(batch), batch.names, batch.sequences.starts)
        return chain.from_iterable(portions)

    def _blocks(self, batch: ReadBatch) -> list[Iterator[Block]]:
        if not self._request.seeds_are_mems:
            return [own.blocks(*own.own_seeds(batch, self._intervals)) for own in self._shards]
        # Choosing the graph's MEMs first spares each shard the tags of its chance matches.
        seeding = self._request.seeding
        matches = PooledMatches(self._indexes, batch.sequences, seeding.min_length)
        return blocks_among(self._shards, matches, *matches.frequent_mems(seeding.min_occ))


def _renumbered(blocks: Iterator[Block], tags: Integers) -> Iterator[Block]:
    return (block._replace(tags=tags) for block in blocks)
