"""Whose read this is: the tag, or group of tags, whose seeds cover the most of it."""

from collections.abc import Iterator
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.answers._seeds import Scorer
from wheelermap_cli.answers._segments import stored_names
from wheelermap_cli.answers.groups import groups_of
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._tables import decoded
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.output.tables import Table, Texts, list_item
from wheelermap_cli.query.records import Records
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.mates import without_stand_ins
from wheelermap_cli.shards.seed_query import SeedQuery

TITLES = ("read", "length", "matched", "tag", "score", "runner_up")


class Classified(NamedTuple):
    """The fragments of a batch: its reads, or its pairs."""

    table: Table
    has_seed: NDArray[np.bool_]
    wins: Integers  # by class: of fragments that are its alone, and of shared ones


class Classifier:
    """Threads may share it. A class is a group, if there are any, or else a tag."""

    def __init__(
        self, indexes: list[Index], query: SeedQuery, groups: str | None, paired: bool
    ) -> None:
        self._indexes, self._query, self._mates = indexes, query, 2 if paired else 1
        place_names = query.pooling and query.pooling.place_names
        tags = list(place_names or stored_names(indexes[0].tag_names))
        classes = list(map(list_item, tags if groups is None else groups_of(tags, groups)))
        numbers = {name: number for number, name in enumerate(sorted(set(classes)))}
        self.names = ByteStrings.of(numbers)
        self._class_of = np.array([numbers[name] for name in classes], np.int64)

    def classify(self, batch: ReadBatch) -> Classified:
        """If paired, the batch has a stand-in for each mate that is gone."""
        reads = without_stand_ins(batch)
        scorer = Scorer(np.flatnonzero(batch.is_read) // self._mates, self._class_of, self.names)
        bounds = batch.sequences.starts[:: self._mates]
        matched, reached = np.zeros(len(bounds) - 1, np.int64), 0
        for seeds, rows in self._rows(reads):
            scorer.add(seeds, rows)
            ends = np.maximum.accumulate(np.append(reached, seeds["end"]))
            fragments = np.searchsorted(bounds, seeds["start"], "right") - 1
            np.add.at(matched, fragments, ends[1:] - np.maximum(seeds["start"], ends[:-1]))
            reached = ends[-1]
        winners, scores, runners_up, wins = scorer.finish()
        names, lengths = self._names_of(batch), np.diff(bounds)
        columns = (names, lengths, matched, Texts.of(winners), scores, runners_up)
        return Classified(dict(zip(TITLES, columns, strict=True)), matched > 0, wins)

    def _names_of(self, batch: ReadBatch) -> Texts:
        """A pair is named without the /1 of its first mate."""
        names = Texts.of(batch.names).take(np.arange(0, len(batch), self._mates))
        if self._mates == 1:
            return names
        return names._replace(ends=names.ends - len(b"/1") * batch.is_read[1::2])

    def _rows(self, batch: ReadBatch) -> Iterator[tuple[Records, Records]]:
        """A label marks one base, so a seed has those of both its ends, and no strand wins."""
        found, index = self._query.ask(batch), self._indexes[0]
        for seeds, chunks, _ in found.portions:
            if index.tag_kind == "label" and not index.forward_only and len(seeds):
                both = np.concatenate([*chunks, *found.reverse_rows(seeds)])
                chunks = [both.take(np.argsort(both["seed"], kind="stable"))]
            yield from ((seeds, rows) for rows in chunks)


class ClassSummary(RunSummary):
    """Threads may add seeds to it at once, and one thread the classes."""

    def start(self, names: ByteStrings) -> None:
        self._names, self._fragments, self._classified = Texts.of(names), 0, 0
        self._counts = np.zeros((2, len(names)), np.int64)

    def add(self, batch: Classified) -> None:
        self._fragments += len(batch.has_seed)
        self._classified += int(batch.has_seed.sum())
        self._counts += batch.wins

    @property
    def table(self) -> Table:
        return {"tag": self._names, "unique": self._counts[0], "shared": self._counts[1]}

    def as_json(self) -> dict[str, Any]:
        unique = int(self._counts[0].sum())
        rows = zip(decoded(self._names), *self._counts.tolist(), strict=True)
        classes = {
            "fragments": self._fragments,
            "unique": unique,
            "shared": self._classified - unique,
            "unclassified": self._fragments - self._classified,
            "tags": {
                name: {"unique": own, "shared": tied} for name, own, tied in rows if own + tied
            },
        }
        return super().as_json() | {"classes": classes}

    def __str__(self) -> str:
        unique, fragments = self._counts[0].sum(), max(self._fragments, 1)
        return (
            f"{super().__str__()}; {self._classified / fragments:.1%} classified, "
            f"{unique / fragments:.1%} without a tie"
        )
