"""From the blocks of all shards, fresh or out of parts, to the whole graph's seeds and rows."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.output._lines import PIECE_BYTES, ReadColumns, StoredColumns, TagColumns
from wheelermap_cli.output.formats import ResultFormat, Text, place_columns
from wheelermap_cli.output.streaming import counting
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.places import PlaceNames, unite
from wheelermap_cli.query.records import Records
from wheelermap_cli.shards._pool import Pool
from wheelermap_cli.shards.blocks import Block
from wheelermap_cli.shards.request import Request


class Portion(NamedTuple):
    """Consecutive seeds of a batch. One with very many places may come again with more of them."""

    seeds: Records
    rows: Iterable[Records]
    tags: TagColumns


class Pooling:
    """Threads may share it. `places` has each shard's names, if the query visits occurrences.

    `labels` spells the shards' own tags by their numbers, which only labels have in common.
    """

    def __init__(
        self,
        name: str,
        request: Request,
        places: Sequence[PlaceNames],
        summary: RunSummary,
        labels: TagColumns | None = None,
    ) -> None:
        self._request, self._summary, report = request, summary, request.report
        self.format = ResultFormat(report, request.mapq)
        self._numbered, self.place_names = labels, None
        if places:
            united, self._renumberings = unite(places, name)
            if not united.counted_paths:
                raise DataError(f"{name}: no path's name matches --paths {report.paths}")
            lengths = united.lengths.tolist() if report.occurrences else None
            self._numbered, self.place_names = place_columns(united.names, lengths), united.names

    def pool(
        self, sources: list[Iterator[Block]], names: ByteStrings, read_starts: Integers
    ) -> Iterator[Iterable[Text]]:
        """The lines of one batch, in portions that any thread may then spell."""
        reads = ReadColumns(names, read_starts)
        return (self.format.lines(reads, *own) for own in self.portions(sources, read_starts))

    def portions(self, sources: list[Iterator[Block]], read_starts: Integers) -> Iterator[Portion]:
        if self.place_names is not None:
            sources = list(map(_renumbered, sources, self._renumberings))
        pool = Pool(sources, self._request, read_starts, self._numbered is not None)
        with counting(self._summary, len(read_starts) - 1) as count:
            while not pool.finished:
                seeds, rows, text, text_starts = pool.take(CHUNK, PIECE_BYTES)
                count(seeds[pool.resumed :])
                columns = self._numbered or StoredColumns(ByteStrings(text, text_starts))
                yield Portion(seeds, [rows], columns)


def _renumbered(blocks: Iterator[Block], tags: Integers) -> Iterator[Block]:
    return (block._replace(tags=tags) for block in blocks)
