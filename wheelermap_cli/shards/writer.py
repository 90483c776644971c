"""Writes one shard's part: its seeds, with what the merge needs to know about each."""

import json
import threading
from collections.abc import Iterator, Sequence
from dataclasses import asdict, replace

import numpy as np
from isal.isal_zlib import crc32

from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._lines import TagColumns
from wheelermap_cli.output.formats import ResultFormat
from wheelermap_cli.output.streaming import counting
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions, SeedOptions
from wheelermap_cli.query.records import ROW, Records
from wheelermap_cli.query.seeding import seed_batch
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards.records import MAGIC, Column, Kind, pack_record
from wheelermap_cli.shards.request import UNSHARDED, Request, intervals_digest

_NOTHING = np.empty(0, np.int64)


class PartWriter:
    """A part is `header`, the `records` of each batch in order, and `end`. Threads may share it."""

    def __init__(
        self,
        index: Index,
        seeding: SeedOptions,
        intervals: Intervals | None,
        result_format: ResultFormat,
        tags: TagColumns,
        summary: RunSummary,
    ) -> None:
        self._index, self._intervals, self._summary = index, intervals, summary
        self._columns = tags
        self._request = Request(
            shard=index.shard or UNSHARDED,
            tag_kind=index.tag_kind,
            forward_only=index.forward_only,
            seeding=seeding,
            intervals=None if intervals is None else intervals_digest(intervals),
            report=result_format.report,
            mapq=result_format.mapq,
        )
        self._lock = threading.Lock()
        self._written = 0
        document = json.dumps(asdict(self._request)).encode()
        self.header = MAGIC + self._record(Kind.REQUEST, [np.frombuffer(document, np.uint8)])

    def records(self, batch: ReadBatch) -> Iterator[bytes]:
        request = self._request
        yield self._reads_record(batch)
        # Only the merge may filter: a seed that is too rare here may occur elsewhere, and one
        # with too many tags must still rule out the other shards' seeds.
        unfiltered = replace(request.seeding, min_occ=1, max_tags=None)
        wanted = ReportOptions(summary=True) if request.needs_occurrences else request.shard_report
        matches, chunks = seed_batch(self._index, batch, unfiltered, wanted, self._intervals)
        with counting(self._summary, len(batch)) as count:
            for seeds in chunks:
                count(seeds)
                for block, rows in self._blocks(matches, seeds):
                    yield self._seeds_record(block, rows)

    def end(self) -> bytes:
        return pack_record(Kind.END, [np.array([self._written])])

    def _blocks(self, matches: Matches, seeds: Records) -> Iterator[tuple[Records, Records]]:
        """Runs of seeds with their rows. Seeds that cannot reach the output have none."""
        report, max_tags = self._request.shard_report, self._request.seeding.max_tags
        done = 0
        if not report.summary:
            listed = np.flatnonzero(seeds["n_tags"] <= (max_tags or np.inf))
            for rows in matches.rows(seeds.take(listed), report):
                if len(rows):
                    rows["seed"] = listed[rows["seed"]] - done
                    block = seeds[done : done + rows["seed"][-1] + 1]
                    yield block, rows
                    done += len(block)
        if done < len(seeds):
            yield seeds[done:], np.empty(0, ROW)

    def _reads_record(self, batch: ReadBatch) -> bytes:
        names, sequences = batch.names, batch.sequences
        digest = 0
        for array in (names.starts, names.data, sequences.starts, sequences.data):
            digest = crc32(array.data, digest)
        columns: list[Column] = [np.array([batch.first_number, len(batch), digest])]
        if self._request.shard.number == 0:
            columns += np.diff(sequences.starts), np.diff(names.starts), names.data
        return self._record(Kind.READS, columns)

    def _seeds_record(self, seeds: Records, rows: Records) -> bytes:
        request = self._request
        spelled, tags, entries = rows, _NOTHING, _NOTHING
        if request.tags_recur:
            tags, firsts, entries = np.unique(rows["tag"], return_index=True, return_inverse=True)
            spelled = rows.take(firsts)
        text, text_starts = self._columns.spell(seeds, spelled)
        columns = [
            np.diff(seeds["start"], prepend=0),
            seeds["end"] - seeds["start"],
            seeds["n_tags"],
            seeds["high"] - seeds["low"] if request.needs_occurrences else _NOTHING,
            np.bincount(rows["seed"], minlength=len(seeds)),
            rows["count"] if request.shard_report.shows_counts else _NOTHING,
            entries,
            tags,
            np.diff(text_starts),
            text,
        ]
        return self._record(Kind.SEEDS, columns)

    def _record(self, kind: Kind, columns: Sequence[Column]) -> bytes:
        with self._lock:
            self._written += 1
        return pack_record(kind, columns)
