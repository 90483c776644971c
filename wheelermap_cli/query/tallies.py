"""Counts each seed's occurrences by sample or by path.

A frequent seed tends to come again: every read from a satellite has the same few k-mers. Seeds
with the same interval of suffixes have the same occurrences, so those are visited only once.
"""

from collections.abc import Callable, Iterable

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.query.records import ROW, Records

Lister = Callable[[Records], Iterable[Records]]  # from seeds to chunks of a row per occurrence

FREQUENT = 1 << 10  # occurrences; a visit to fewer costs little more than remembering them
REMEMBERED_ROWS = 1 << 20
_ROWS_PER_ENTRY = 32  # what Python's objects weigh, in rows


class Tallies:
    """For one index and one choice of paths. Threads may share it."""

    def __init__(self, tag_count: int, max_occ: int | None) -> None:
        self._tag_count, self._most = tag_count, max_occ or np.inf
        self._known: dict[tuple[int, int], tuple[Integers, Integers]] = {}
        self._room = REMEMBERED_ROWS // (tag_count + _ROWS_PER_ENTRY)

    def rows_needed(self, totals: Integers) -> Integers:
        """How many rows are held at once for seeds with so many occurrences."""
        return np.where(totals < FREQUENT, totals, np.minimum(totals, self._tag_count))

    def rows(self, seeds: Records, lister: Lister) -> Records:
        """A row for each seed and tag, in order. Counting may stop once it has passed `max_occ`."""
        is_frequent = seeds["high"] - seeds["low"] >= FREQUENT
        rare, frequent = np.flatnonzero(~is_frequent), np.flatnonzero(is_frequent)
        pairs, counts = self._count(lister(seeds.take(rare)), np.inf)
        places, tags = np.divmod(pairs, self._tag_count)
        numbers, intervals = rare[places], seeds[["low", "high"]][frequent].tolist()
        known = [
            self._known.get(interval) or self._learn(interval, lister(seeds[[number]]))
            for number, interval in zip(frequent.tolist(), intervals, strict=True)
        ]
        if known:
            numbers = np.append(numbers, np.repeat(frequent, [len(own) for own, _ in known]))
            tags, counts = map(np.concatenate, zip((tags, counts), *known, strict=True))
        rows = np.zeros(len(counts), ROW)
        rows["seed"], rows["tag"], rows["count"] = numbers, tags, counts
        return rows.take(np.argsort(numbers, kind="stable")) if known else rows

    def _learn(
        self, interval: tuple[int, int], chunks: Iterable[Records]
    ) -> tuple[Integers, Integers]:
        if len(self._known) >= self._room:
            self._known.clear()
        tally = self._known[interval] = self._count(chunks, self._most)
        return tally

    def _count(self, chunks: Iterable[Records], most: float) -> tuple[Integers, Integers]:
        """The distinct pairs of seed and tag, each as one number, and how many rows had them."""
        keys = counts = np.empty(0, np.int64)
        for rows in chunks:
            pairs = rows["seed"] * self._tag_count + rows["tag"]
            new_keys, new_counts = np.unique(pairs, return_counts=True)
            if len(keys):
                new_keys, places = np.unique(np.append(keys, new_keys), return_inverse=True)
                new_counts = np.bincount(places, np.append(counts, new_counts)).astype(np.int64)
            keys, counts = new_keys, new_counts
            if counts.sum() > most:
                break
        return keys, counts
