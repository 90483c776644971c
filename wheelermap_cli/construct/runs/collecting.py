"""Passes once over the sorted suffixes, and leaves the runs of the BWT and of the tags on disk."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from wheelermap_cli.construct.runs._runs import BwtRuns, TagRuns
from wheelermap_cli.construct.runs.blocks import Blocks
from wheelermap_cli.construct.scratch import Column, DiskArray, Scratch
from wheelermap_cli.construct.tags._triples import STEP, Staircases
from wheelermap_cli.core._vector import Vector
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.progress import Progress


class RunColumns:
    """A column for each field of a kind of run; `_runs.pyx` names them."""

    def __init__(self, scratch: Scratch, finished: Vector) -> None:
        self._finished = finished
        self._columns = {field: scratch.column() for field in finished.array().dtype.names or ()}
        self.lengths = self._columns["length"]
        self.suffixes = 0

    def __getitem__(self, field: str) -> Column:
        return self._columns[field]

    def drain(self) -> None:
        runs = self._finished.array()
        runs["last_position"] ^= runs["first_position"]  # takes no room if they are one suffix
        for field, column in self._columns.items():
            column.append(runs[field])
        self.suffixes += int(runs["length"].sum())
        self._finished.size = 0

    def positions(self) -> Iterator[tuple[Integers, Integers]]:
        """Chunks of the positions of the runs' first and last suffixes."""
        for firsts, lasts in zip(self["first_position"], self["last_position"], strict=True):
            yield firsts, lasts ^ firsts

    def discard_positions(self) -> None:
        self["first_position"].discard()
        self["last_position"].discard()


class StaircaseArrays(NamedTuple):
    steps: DiskArray
    starts: DiskArray


class Runs(NamedTuple):
    bwt: RunColumns
    tags: RunColumns
    staircases: StaircaseArrays  # empty unless Triple arrays are wanted


def collect_runs(
    chunks: Iterable[Blocks],
    fragment_ends: Integers,
    frequencies: Sequence[int],
    scratch: Scratch,
    bar: Progress,
) -> Runs:
    """`fragment_ends` are the positions of the separators that have a suffix, in order."""
    bwt, tags = BwtRuns(), TagRuns(fragment_ends)
    staircases = [Staircases(max(frequencies))] if frequencies else []
    consumers: list[BwtRuns | TagRuns | Staircases] = [bwt, tags, *staircases]
    runs = Runs(
        RunColumns(scratch, bwt.finished),
        RunColumns(scratch, tags.finished),
        StaircaseArrays(scratch.array(STEP), scratch.array(np.int64)),
    )

    def drain() -> None:
        runs.bwt.drain()
        runs.tags.drain()
        for own in staircases:
            for array, vector in zip(runs.staircases, (own.steps, own.starts), strict=True):
                array.append(vector.array())
                vector.size = 0

    for blocks in chunks:
        for consumer in consumers:
            consumer.consume(blocks)
        bar.update(int(blocks["size"].sum()))
        del blocks  # before the next are made
        drain()
    for consumer in consumers:
        consumer.finish()
    drain()
    return runs
