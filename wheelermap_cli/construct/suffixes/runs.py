"""Passes once over the sorted suffixes, and leaves the runs of the BWT and of the tags on disk."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct.scratch import Column, DiskArray, Scratch
from wheelermap_cli.construct.suffixes._runs import BwtRuns, TagRuns
from wheelermap_cli.construct.suffixes._stream import SuffixStream
from wheelermap_cli.construct.tags._triples import STEP, Staircases
from wheelermap_cli.core._vector import Vector
from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.core.threads import ordered_chunks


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
    stream: SuffixStream,
    sorted_dictionary: DiskArray,
    chunk_starts: range,
    fragment_ends: NDArray[np.int64],
    frequencies: Sequence[int],
    scratch: Scratch,
    threads: int,
) -> Runs:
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

    def blocks_from(start: int) -> list[NDArray[np.void]]:
        return [stream.blocks(sorted_dictionary.mapped(), start, start + chunk_starts.step)]

    with (
        progress_bar("finding runs", len(chunk_starts) * chunk_starts.step, "suffixes") as bar,
        ordered_chunks(blocks_from, chunk_starts, threads) as chunks,
    ):
        for blocks in chunks:
            for consumer in consumers:
                consumer.consume(blocks)
            drain()
            bar.update(chunk_starts.step)
    for consumer in consumers:
        consumer.finish()
    drain()
    sorted_dictionary.discard()
    return runs
