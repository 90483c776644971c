"""Reads one part, and checks every array before a kernel sees it."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.path_names import Piece
from wheelermap_cli.files.source import Source
from wheelermap_cli.query.places import PlaceNames
from wheelermap_cli.shards.blocks import Block
from wheelermap_cli.shards.parts.records import MOST, Column, Kind, RecordReader
from wheelermap_cli.shards.request import Request

_MOST_LETTERS = 1 << 32  # of a batch, which ends with at most one long read
_SEED_COLUMNS = 10  # and one more with --paths


class Reads(NamedTuple):
    """A batch. Only the part of shard 0 has the names and starts."""

    identity: list[int]  # the number of reads before it, its own number of reads, and a digest
    names: ByteStrings
    starts: Integers


class PartReader:
    def __init__(self, source: Source) -> None:
        self.name = source.name
        self._records = RecordReader(source)
        self._require = self._records.require
        self._reads = 0
        (document,) = self._records.take(Kind.REQUEST, 1)
        try:
            self.request = Request.from_json(json.loads(document.tobytes()))
        except (KeyError, TypeError, ValueError):
            self._require(False, "its header cannot be read")
        self._require(0 <= self.request.shard.number < self.request.shard.count)
        self.places = self._place_names() if self.request.report.visits_occurrences else None

    def next_reads(self) -> Reads | None:
        """The next batch, whose `blocks` must be read next; None after the last."""
        if self._records.kind == Kind.END:
            expected = self._records.taken
            (written,) = self._records.take(Kind.END, 1)
            self._require(written.tolist() == [expected], "records are missing or repeated")
            return None
        has_names = self.request.shard.number == 0
        identity, *listing = self._records.take(Kind.READS, 4 if has_names else 1)
        self._require(len(identity) == 3 and identity[0] == self._reads)
        self._reads += int(identity[1])
        if not has_names:
            return Reads(identity.tolist(), ByteStrings.of([]), np.zeros(1, np.int64))
        lengths, name_lengths, names = listing
        self._require(len(lengths) == len(name_lengths) == identity[1])
        return Reads(identity.tolist(), self._names(name_lengths, names), self._starts(lengths))

    def blocks(self, read_starts: Integers) -> Iterator[Block]:
        last, width = (0, 0), _SEED_COLUMNS + (self.request.report.paths is not None)
        while (kind := self._records.kind) in (Kind.SEEDS, Kind.MORE_SEEDS):
            block = self._block(self._records.take(Kind(kind), width), kind == Kind.MORE_SEEDS)
            first = block.starts[0], block.ends[0]
            if block.resumes:
                self._require(self.request.rows_pass_through and first == last)
            self._require(last[0] <= first[0])
            last = block.starts[-1], block.ends[-1]
            self._require(last[0] < read_starts[-1] and (block.starts < block.ends).all())
            read_ends = read_starts[np.searchsorted(read_starts, block.starts, "right")]
            self._require((block.ends <= read_ends).all())
            yield block

    def _place_names(self) -> PlaceNames:
        """With contigs, three more columns have the names and lengths of their paths."""
        width = 7 if len(self._records.columns) > 4 else 4
        sizes, letters, lengths, counted_paths, *paths = self._records.take(Kind.PLACE_NAMES, width)
        self._require(len(lengths) == len(sizes) and len(counted_paths) == 1)
        names, pieces = self._names(sizes, letters), []
        if paths:
            self._require(len(paths[0]) == len(paths[2]))
            pieces = list(map(Piece.of, self._names(*paths[:2]), paths[2].tolist()))
        return PlaceNames(names, lengths.astype(np.int64), int(counted_paths[0]), pieces)

    def _block(self, columns: list[Column], resumes: bool) -> Block:
        gaps, lengths, n_tags, totals, row_counts, values, entries, tags, *others = columns
        request, starts, texts = self.request, self._starts(gaps)[1:], self._names(*others[:2])
        seeds, row_starts = len(starts), self._starts(row_counts)
        rows = int(row_starts[-1])
        self._require(seeds and len(row_counts) == seeds)
        if has_entries := request.tags_recur or self.places is not None:
            named = texts if self.places is None else self.places.names
            self._require(len(entries) == rows and (entries < len(named)).all())
        else:
            self._require(len(texts) == rows)
        self._require(request.report.occurrences or values.max(initial=0) < MOST)
        occurrences = self._counts(totals, seeds, request.needs_occurrences)
        return Block(
            starts=starts,
            ends=starts + self._counts(lengths, seeds),
            n_tags=self._counts(n_tags, seeds),
            occurrences=occurrences,
            counted=self._counts(others[2], seeds) if others[2:] else occurrences,
            row_starts=row_starts,
            values=self._widened(values, rows, request.rows_have_values),
            entries=entries.astype(np.int64) if has_entries else np.arange(rows),
            tags=self._widened(tags, len(texts), request.tags_recur),
            texts=texts,
            resumes=resumes,
        )

    def _counts(self, column: Column, count: int, is_stored: bool = True) -> Integers:
        self._require(column.max(initial=0) < MOST)
        return self._widened(column, count, is_stored)

    def _widened(self, column: Column, count: int, is_stored: bool) -> Integers:
        self._require(len(column) == (count if is_stored else 0))
        return column.astype(np.int64) if is_stored else np.zeros(count, np.int64)

    def _starts(self, sizes: Column) -> Integers:
        self._require(sizes.max(initial=0) < _MOST_LETTERS)
        starts = np.zeros(len(sizes) + 1, np.int64)
        np.cumsum(sizes, dtype=np.int64, out=starts[1:])
        return starts

    def _names(self, sizes: Column, letters: Column) -> ByteStrings:
        starts = self._starts(sizes)
        self._require(letters.itemsize == 1 and len(letters) == starts[-1])
        return ByteStrings(letters.view(np.uint8), starts)
