"""Reads as columns: the runs that parsers give, and the batches that are a query's unit of work."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple, Self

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
    tags: ByteStrings | None = None  # as `_tags.pxd` describes them
    flags: NDArray[np.uint16] | None = None  # of each read's SAM record, or 0; they come with tags

    def __len__(self) -> int:
        return len(self.names)

    @property
    def is_read(self) -> NDArray[np.bool_]:
        """False for a stand-in: it follows a read whose mate is gone, and has no name or bases."""
        return np.diff(self.names.starts) > 0


@dataclass(frozen=True)
class ReadRules:
    """What a parser keeps and refuses, and how much of a batch a read fills: its cost."""

    max_read_length: int
    max_name_length: int
    keeps_qualities: bool = False
    names_cost: bool = True
    min_read_cost: int = 16  # so that a batch of empty reads is bounded too
    keeps_tags: bool = False  # and flags
    keeps_comments: bool = False  # in place of tags; and of SAM and CRAM, more than the read group


class Read(NamedTuple):
    name: bytes
    bases: bytes
    qualities: bytes
    tags: bytes
    flag: int


@dataclass(frozen=True)
class ReadRun:
    """Consecutive reads of one file. It may be a window on longer columns: starts need not be 0."""

    names: ByteStrings
    sequences: ByteStrings
    qualities: NDArray[np.uint8]  # empty unless they are kept
    costs: NDArray[np.int64]  # cumulative, as the starts are
    tags: ByteStrings  # as the file has them, in binary or as text
    flags: NDArray[np.uint16]  # empty, like the tags, unless they are kept

    @classmethod
    def of(cls, reads: Sequence[Read], rules: ReadRules) -> Self:
        names = ByteStrings.of(read.name for read in reads)
        sequences = ByteStrings.of(read.bases for read in reads)
        qualities = ByteStrings.of(read.qualities for read in reads)
        costs = np.cumsum([0, *np.maximum(np.diff(sequences.starts), rules.min_read_cost)])
        costs += rules.names_cost * names.starts
        tagged = reads if rules.keeps_tags else []
        flags = np.array([read.flag for read in tagged], np.uint16)
        tags = ByteStrings.of(read.tags for read in tagged)
        return cls(names, sequences, qualities.data, costs, tags, flags)

    @classmethod
    def joined(cls, runs: Sequence[Self]) -> Self:
        """Its starts are from 0."""
        qualities = [
            run.qualities[run.sequences.starts[0] : run.sequences.starts[-1]] for run in runs
        ]
        return cls(
            _joined([run.names for run in runs]),
            _joined([run.sequences for run in runs]),
            _concatenated(qualities),
            _joined_starts([run.costs for run in runs]),
            _joined([run.tags for run in runs]),
            np.concatenate([run.flags for run in runs]),
        )

    def __len__(self) -> int:
        return len(self.costs) - 1

    def window(self, start: int, end: int) -> "ReadRun":
        kept = slice(start, end + 1)
        return ReadRun(
            ByteStrings(self.names.data, self.names.starts[kept]),
            ByteStrings(self.sequences.data, self.sequences.starts[kept]),
            self.qualities,
            self.costs[kept],
            ByteStrings(self.tags.data, self.tags.starts[kept]) if len(self.flags) else self.tags,
            self.flags[start:end],
        )

    def with_stand_ins(self, lone: NDArray[np.int64]) -> "ReadRun":
        """An empty read after each of these."""

        def widened(starts: NDArray[np.int64]) -> NDArray[np.int64]:
            return np.insert(starts, lone + 1, starts[lone + 1])

        has_tags = len(self.flags) > 0
        return ReadRun(
            ByteStrings(self.names.data, widened(self.names.starts)),
            ByteStrings(self.sequences.data, widened(self.sequences.starts)),
            self.qualities,
            widened(self.costs),
            ByteStrings(self.tags.data, widened(self.tags.starts)) if has_tags else self.tags,
            np.insert(self.flags, lone + 1, 0) if has_tags else self.flags,
        )


def _joined(windows: Sequence[ByteStrings]) -> ByteStrings:
    data = [window.data[window.starts[0] : window.starts[-1]] for window in windows]
    return ByteStrings(_concatenated(data), _joined_starts([window.starts for window in windows]))


def _concatenated(parts: Sequence[NDArray[np.uint8]]) -> NDArray[np.uint8]:
    return parts[0] if len(parts) == 1 else np.concatenate(parts)


def _joined_starts(windows: Sequence[NDArray[np.int64]]) -> NDArray[np.int64]:
    starts, size = [np.zeros(1, np.int64)], 0
    for window in windows:
        starts.append(window[1:] + (size - int(window[0])))
        size += int(window[-1] - window[0])
    return np.concatenate(starts)
