"""The substrings of reads that `query --intervals` asks for, from a BED file."""

from array import array
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.bed import bed_rows
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import open_source
from wheelermap_cli.reads.batch import ReadBatch


@dataclass(frozen=True)
class Intervals:
    """Rows of (start, end, line), grouped by read name and sorted within each group."""

    source_name: str
    groups: dict[bytes, int]
    group_starts: Integers
    rows: Integers
    seen: NDArray[np.bool_]  # per group; threads only ever set it, so it needs no lock

    @classmethod
    def read(cls, path: StrPath) -> Self:
        groups: dict[bytes, int] = {}
        numbers = array("q")
        with open_source(path) as source:
            for name, start, end, _, line in bed_rows(source, "a name, a start and an end"):
                if start >= end:
                    raise DataError(
                        f"{source.name}: line {line}: the interval {start}-{end} is empty "
                        "(BED ends are exclusive)"
                    )
                numbers.extend((groups.setdefault(name, len(groups)), start, end, line))
        table = np.frombuffer(numbers, np.int64).reshape(-1, 4)
        table = table[np.lexsort(table.T[::-1])]
        group_starts = np.searchsorted(table[:, 0], np.arange(len(groups) + 1))
        return cls(source.name, groups, group_starts, table[:, 1:], np.zeros(len(groups), bool))

    def of_batch(self, batch: ReadBatch) -> tuple[Integers, Integers, Integers]:
        """Each interval's read in the batch, start and end, sorted in that order."""
        text, bounds = batch.names.data.tobytes(), batch.names.starts.tolist()
        names = map(text.__getitem__, map(slice, bounds, bounds[1:]))
        groups = np.array([self.groups.get(name, -1) for name in names], np.int64)
        named = np.flatnonzero(groups >= 0)
        groups = groups[named]
        self.seen[groups] = True

        firsts = self.group_starts[groups]
        counts = self.group_starts[groups + 1] - firsts
        reads = np.repeat(named, counts)
        shifts = np.repeat(firsts - (np.cumsum(counts) - counts), counts)
        starts, ends, lines = np.ascontiguousarray(self.rows[np.arange(len(reads)) + shifts].T)

        lengths = np.diff(batch.sequences.starts)[reads]
        if (too_long := ends > lengths).any():
            row = too_long.argmax()
            name = batch.names[reads[row]].decode(errors="replace")
            raise DataError(
                f"{self.source_name}: line {lines[row]}: the interval ends at {ends[row]}, "
                f"but read {name} has {lengths[row]} bases"
            )
        return reads, starts, ends

    def unused_names(self) -> list[bytes]:
        """The reads of the BED file that no batch has held so far."""
        return [name for name, seen in zip(self.groups, self.seen, strict=True) if not seen]
