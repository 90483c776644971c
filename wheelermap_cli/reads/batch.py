"""Reads as columns: the runs that parsers give, and the batches that are a query's unit of work."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings

NO_QUALITY = 255  # stands for each base of a read without qualities, beside reads that have them


@dataclass(frozen=True)
class ReadBatch:
    """Consecutive reads. The sequences hold the letters as the file gave them."""

    names: ByteStrings
    sequences: ByteStrings
    first_number: int  # how many reads of the whole input came before this batch
    qualities: NDArray[np.uint8] | None = None  # Phred+33, parallel to `sequences.data`

    def __len__(self) -> int:
        return len(self.names)


@dataclass(frozen=True)
class ReadRules:
    """What a parser keeps and refuses, and how much of a batch a read fills: its cost."""

    max_read_length: int
    max_name_length: int
    keeps_qualities: bool = False
    names_cost: bool = True
    min_read_cost: int = 16  # so that a batch of empty reads is bounded too


@dataclass(frozen=True)
class ReadRun:
    """Consecutive reads of one file. It may be a window on longer columns: starts need not be 0."""

    names: ByteStrings
    sequences: ByteStrings
    qualities: NDArray[np.uint8]  # empty unless they are kept
    costs: NDArray[np.int64]  # cumulative, as the starts are

    @classmethod
    def of(cls, reads: Sequence[tuple[bytes, bytes, bytes]], rules: ReadRules) -> Self:
        """From each read's name, bases and qualities."""
        names, sequences, qualities = (ByteStrings.of(read[n] for read in reads) for n in range(3))
        costs = np.cumsum([0, *np.maximum(np.diff(sequences.starts), rules.min_read_cost)])
        return cls(names, sequences, qualities.data, costs + rules.names_cost * names.starts)

    def __len__(self) -> int:
        return len(self.costs) - 1

    def window(self, start: int, end: int) -> "ReadRun":
        kept = slice(start, end + 1)
        return ReadRun(
            ByteStrings(self.names.data, self.names.starts[kept]),
            ByteStrings(self.sequences.data, self.sequences.starts[kept]),
            self.qualities,
            self.costs[kept],
        )


def joined(runs: Sequence[ReadRun], first_number: int, with_qualities: bool) -> ReadBatch:
    qualities = None
    if with_qualities:
        qualities = _joined([ByteStrings(run.qualities, run.sequences.starts) for run in runs]).data
    names, sequences = (
        _joined([run.names for run in runs]),
        _joined([run.sequences for run in runs]),
    )
    return ReadBatch(names, sequences, first_number, qualities)


def _joined(windows: Sequence[ByteStrings]) -> ByteStrings:
    data, starts, size = [], [np.zeros(1, np.int64)], 0
    for window in windows:
        first, last = int(window.starts[0]), int(window.starts[-1])
        data.append(window.data[first:last])
        starts.append(window.starts[1:] + (size - first))
        size += last - first
    return ByteStrings(data[0] if len(data) == 1 else np.concatenate(data), np.concatenate(starts))
