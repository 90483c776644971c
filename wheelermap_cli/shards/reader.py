"""Reads one part, and checks every array before a kernel sees it."""

import json
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.source import Source
from wheelermap_cli.shards.records import Column, Kind, RecordReader
from wheelermap_cli.shards.request import Request

Integers = NDArray[np.int64]

_MOST_LETTERS = 1 << 32  # of a batch, which ends with at most one long read


class Reads(NamedTuple):
    """A batch. Only the part of shard 0 has the names and starts."""

    identity: list[int]  # the number of reads before it, its own number of reads, and a digest
    names: ByteStrings
    starts: Integers


class Block(NamedTuple):
    """Consecutive seeds of a batch. Each has rows, and each row an entry: a tag and its text."""

    starts: Integers
    ends: Integers
    n_tags: Integers
    occurrences: Integers
    row_starts: Integers
    counts: Integers
    entries: Integers
    tags: Integers
    text_starts: Integers
    text: NDArray[np.uint8]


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
        reached = 0
        while self._records.kind == Kind.SEEDS:
            block = self._block(self._records.take(Kind.SEEDS, len(Block._fields)))
            self._require(reached <= block.starts[0])
            reached = block.starts[-1]
            self._require(reached < read_starts[-1] and (block.starts < block.ends).all())
            read_ends = read_starts[np.searchsorted(read_starts, block.starts, "right")]
            self._require((block.ends <= read_ends).all())
            yield block

    def _block(self, columns: list[Column]) -> Block:
        gaps, lengths, n_tags, occurrences, row_counts, counts, entries, tags, *spelled = columns
        request, starts, texts = self.request, self._starts(gaps)[1:], self._names(*spelled)
        seeds, row_starts = len(starts), self._starts(row_counts)
        rows = int(row_starts[-1])
        self._require(seeds and len(row_counts) == seeds)
        if request.tags_recur:
            self._require(len(entries) == rows and (entries < len(texts)).all())
        else:
            self._require(len(texts) == rows)
        return Block(
            starts=starts,
            ends=starts + self._widened(lengths, seeds),
            n_tags=self._widened(n_tags, seeds),
            occurrences=self._widened(occurrences, seeds, request.needs_occurrences),
            row_starts=row_starts,
            counts=self._widened(counts, rows, request.shard_report.shows_counts),
            entries=entries.astype(np.int64) if request.tags_recur else np.arange(rows),
            tags=self._widened(tags, len(texts), request.tags_recur),
            text_starts=texts.starts,
            text=texts.data,
        )

    def _widened(self, column: Column, count: int, is_stored: bool = True) -> Integers:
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
