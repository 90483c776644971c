"""One shard's contribution to a query: its seeds, with what pooling needs to know about each.

Only pooling may filter. A seed that is too rare here may occur elsewhere too, and one with too many
tags or occurrences must still rule out the other shards' share of it.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output.formats import needs_graph_tags, tag_columns
from wheelermap_cli.query.matching import Matches
from wheelermap_cli.query.options import ReportOptions
from wheelermap_cli.query.places import Places
from wheelermap_cli.query.records import ROW, Records
from wheelermap_cli.query.seeding import seed_batch
from wheelermap_cli.query.source.matches import PooledMatches, seeds_among
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.shards.request import Request

_NOTHING, _NO_TEXTS = np.empty(0, np.int64), ByteStrings.of([])


class Block(NamedTuple):
    """Consecutive seeds of a batch. Each has rows, and each row an entry: a tag and its text.

    Where occurrences are visited, an entry is a number among the shard's `PlaceNames` instead.
    """

    starts: Integers
    ends: Integers
    n_tags: Integers
    occurrences: Integers
    counted: Integers  # the occurrences that `--paths` leaves
    row_starts: Integers
    values: Integers  # a row's count, or in PAF its position
    entries: Integers
    tags: Integers  # only if they recur
    texts: ByteStrings
    resumes: bool  # whether its first seed is the last of the block before, with more rows
    positions: Integers = _NOTHING  # a row's, as `Haplotypes` counts them; parts have none


class _Entries(NamedTuple):
    rows: Records
    entries: Integers
    tags: Integers = _NOTHING
    texts: ByteStrings = _NO_TEXTS


class ShardQuery:
    """Threads may share it. With the shard's `first_position`, its blocks have positions."""

    def __init__(self, index: Index, request: Request, first_position: int | None = None) -> None:
        self._first_position = first_position
        self._index, self._request, report = index, request, request.report
        if report.visits_occurrences and index.walks is None:
            raise needs_graph_tags(f"--tag {report.tag}" if report.tag else "PAF", index)
        self.places = Places(index, report, request.seeding) if report.visits_occurrences else None
        self._columns = tag_columns(index, report.positions)
        counting = ReportOptions(summary=True)
        self._ready_for = counting if request.needs_occurrences else request.shard_report

    def own_seeds(
        self, batch: ReadBatch, intervals: Intervals | None
    ) -> tuple[Matches, Iterator[Records]]:
        """Chosen as if there were no other shard."""
        unfiltered = replace(self._request.seeding, min_occ=1, max_tags=None, max_occ=None)
        return seed_batch(self._index, batch, unfiltered, self._ready_for, intervals)

    def seeds_among(self, matches: Matches, starts: Integers, ends: Integers) -> Iterator[Records]:
        """Those of the substrings that occur in this shard."""
        return (seeds for _, seeds in seeds_among(matches, starts, ends, self._ready_for))

    def blocks(self, matches: Matches, chunks: Iterable[Records]) -> Iterator[Block]:
        for seeds in chunks:
            if self.places is None:
                spelled = self._spelled(seeds, self._rows(matches, seeds))
                yield from self._cut(seeds, seeds["high"] - seeds["low"], spelled)
                continue
            for placed in self.places.place(matches, seeds):
                numbered = (_Entries(rows, rows["tag"].copy()) for rows in placed.rows)
                yield from self._cut(placed.seeds, placed.counted, numbered)

    def _rows(self, matches: Matches, seeds: Records) -> Iterator[Records]:
        """Seeds that cannot reach the output have none."""
        report, limits = self._request.shard_report, self._request.seeding
        if report.summary:
            return
        if self._first_position is not None:
            report = replace(report, positions=True)
        listed = np.flatnonzero(
            (seeds["n_tags"] <= (limits.max_tags or np.inf))
            & (seeds["high"] - seeds["low"] <= (limits.max_occ or np.inf))
        )
        for rows in matches.rows(seeds.take(listed), report):
            rows["seed"] = listed[rows["seed"]]
            yield rows

    def _spelled(self, seeds: Records, chunks: Iterable[Records]) -> Iterator[_Entries]:
        for rows in chunks:
            if self._request.tags_recur:
                tags, firsts, entries = np.unique(
                    rows["tag"], return_index=True, return_inverse=True
                )
                spelled = rows.take(firsts)
                spelled["seed"] = 0  # a name does not depend on it, and one seed is never cut
                texts = ByteStrings(*self._columns.spell(seeds, spelled, True))
                yield _Entries(rows, entries, tags, texts)
                continue
            while len(rows):
                whole_seeds = not self._request.rows_pass_through
                texts = ByteStrings(*self._columns.spell(seeds, rows, whole_seeds))
                yield _Entries(rows[: len(texts)], np.arange(len(texts)), texts=texts)
                rows = rows[len(texts) :]

    def _cut(
        self, seeds: Records, counted: Integers, pieces: Iterable[_Entries]
    ) -> Iterator[Block]:
        """A block for each piece of rows, and one for the seeds after the last row."""
        done = 0
        for piece in pieces:
            if len(numbers := piece.rows["seed"]):
                first, end = min(done, int(numbers[0])), int(numbers[-1]) + 1
                yield self._block(seeds, counted, slice(first, end), piece, first < done)
                done = end
        if done < len(seeds):
            no_rows = _Entries(np.empty(0, ROW), _NOTHING)
            yield self._block(seeds, counted, slice(done, len(seeds)), no_rows, False)

    def _block(
        self, seeds: Records, counted: Integers, span: slice, piece: _Entries, resumes: bool
    ) -> Block:
        own, rows, first = seeds[span], piece.rows, self._first_position
        row_counts = np.bincount(rows["seed"] - span.start, minlength=len(own))
        return Block(
            starts=own["start"].copy(),
            ends=own["end"].copy(),
            n_tags=own["n_tags"].copy(),
            occurrences=own["high"] - own["low"],
            counted=counted[span],
            row_starts=np.append(0, np.cumsum(row_counts)),
            values=rows["position" if self._request.report.occurrences else "count"].copy(),
            entries=piece.entries,
            tags=piece.tags,
            texts=piece.texts,
            resumes=resumes,
            positions=_NOTHING if first is None else rows["position"] + first,
        )


def blocks_among(
    shards: Sequence[ShardQuery], matches: PooledMatches, starts: Integers, ends: Integers
) -> list[Iterator[Block]]:
    """Each shard's blocks for those of the substrings that it has."""
    return [
        shard.blocks(own, shard.seeds_among(own, starts, ends))
        for shard, own in zip(shards, matches.of_shards, strict=True)
    ]
