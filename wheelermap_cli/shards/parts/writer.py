"""Writes one shard's blocks as a part."""

import json
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict

import numpy as np
from isal.isal_zlib import crc32

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output.streaming import counting
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards.blocks import Block, ShardQuery
from wheelermap_cli.shards.parts.records import MAGIC, Column, Kind, pack_record
from wheelermap_cli.shards.request import Request

_NOTHING = np.empty(0, np.int64)


class PartWriter:
    """A part is `header`, the `records` of each batch in order, and `end`. Threads may share it."""

    def __init__(
        self, index: Index, request: Request, intervals: Intervals | None, summary: RunSummary
    ) -> None:
        self._request, self._intervals, self._summary = request, intervals, summary
        self._query = ShardQuery(index, request)
        self._lock = threading.Lock()
        self._written = 0
        document = json.dumps(asdict(request)).encode()
        self.header = MAGIC + self._record(Kind.REQUEST, [np.frombuffer(document, np.uint8)])
        if self._query.places is not None:
            names, lengths, counted_paths, pieces = self._query.places.names
            paths = ByteStrings.of(piece.path for piece in pieces)
            columns = [np.diff(names.starts), names.data, lengths, np.array([counted_paths])]
            if pieces:
                columns += np.diff(paths.starts), paths.data, np.array([p.length for p in pieces])
            self.header += self._record(Kind.PLACE_NAMES, columns)

    def records(self, batch: ReadBatch) -> Iterator[bytes]:
        yield self._reads_record(batch)
        matches, chunks = self._query.own_seeds(batch, self._intervals)
        with counting(self._summary, len(batch)) as count:
            for seeds in chunks:
                yield from map(self._seeds_record, self._query.blocks(matches, [seeds]))
                count(seeds)

    def end(self) -> bytes:
        return pack_record(Kind.END, [np.array([self._written])])

    def _reads_record(self, batch: ReadBatch) -> bytes:
        names, sequences = batch.names, batch.sequences
        digest = 0
        for array in (names.starts, names.data, sequences.starts, sequences.data):
            digest = crc32(array.data, digest)
        columns: list[Column] = [np.array([batch.first_number, len(batch), digest])]
        if self._request.shard.number == 0:
            columns += np.diff(sequences.starts), np.diff(names.starts), names.data
        return self._record(Kind.READS, columns)

    def _seeds_record(self, block: Block) -> bytes:
        request = self._request
        columns: list[Column] = [
            np.diff(block.starts, prepend=0),
            block.ends - block.starts,
            block.n_tags,
            block.occurrences if request.needs_occurrences else _NOTHING,
            np.diff(block.row_starts),
            block.values if request.rows_have_values else _NOTHING,
            block.entries if request.tags_recur or request.report.occurrences else _NOTHING,
            block.tags,
            np.diff(block.texts.starts),
            block.texts.data,
        ]
        if request.report.paths is not None:
            columns.append(block.counted)
        return self._record(Kind.MORE_SEEDS if block.resumes else Kind.SEEDS, columns)

    def _record(self, kind: Kind, columns: Sequence[Column]) -> bytes:
        with self._lock:
            self._written += 1
        return pack_record(kind, columns)
