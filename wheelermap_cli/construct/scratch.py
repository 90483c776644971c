"""Columns that wait on disk between the phases of a build, and are read a chunk at a time."""

import itertools
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.core.array_types import Integers

_BUCKET_BITS = 7
_CHUNKS_PER_SORT = 8


class Column:
    """Natural numbers. Each chunk is stored in the narrowest type that holds it."""

    def __init__(self, path: Path, chunk_size: int) -> None:
        self.maximum = 0
        self._path, self._chunk_size = path, chunk_size
        self._stored: list[np.dtype[Any]] = []
        self._waiting: list[Integers] = [np.empty(0, np.int64)]
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def append(self, values: NDArray[np.integer[Any]]) -> None:
        self._waiting.append(values := values.astype(np.int64))
        self._count += len(values)
        self.maximum = max(self.maximum, int(values.max(initial=0)))
        if self._count < (len(self._stored) + 1) * self._chunk_size:
            return
        waiting = np.concatenate(self._waiting)
        whole = len(waiting) - len(waiting) % self._chunk_size
        with self._path.open("ab") as file:
            for chunk in waiting[:whole].reshape(-1, self._chunk_size):
                self._stored.append(np.min_scalar_type(chunk.max()))
                file.write(chunk.astype(self._stored[-1]).data)
        self._waiting = [waiting[whole:].copy()]

    def __iter__(self) -> Iterator[Integers]:
        """All chunks but the last have the full size, so columns of one length can be zipped."""
        if self._stored:
            with self._path.open("rb") as file:
                for dtype in self._stored:
                    yield np.fromfile(file, dtype, self._chunk_size).astype(np.int64)
        if len(rest := np.concatenate(self._waiting)):
            yield rest

    def whole(self, dtype: DTypeLike = np.int64) -> NDArray[Any]:
        values, filled = np.empty(len(self), dtype), 0
        for chunk in self:
            values[filled : filled + len(chunk)] = chunk
            filled += len(chunk)
        return values

    def discard(self) -> None:
        self._path.unlink(missing_ok=True)
        self._waiting = []


class DiskArray:
    """An array that may be larger than memory. The pages of a mapping go when it is dropped."""

    def __init__(self, path: Path, dtype: DTypeLike, zeros: int) -> None:
        self._path, self._dtype = path, np.dtype(dtype)
        with path.open("wb") as file:
            # Written out, since a full disk under a sparse mapping would kill the process.
            for start in range(0, zeros, 1 << 20):
                file.write(bytes(min(zeros - start, 1 << 20) * self._dtype.itemsize))

    def append(self, items: NDArray[Any]) -> None:
        with self._path.open("ab") as file:
            file.write(items.data)

    def mapped(self) -> NDArray[Any]:
        if not self._path.stat().st_size:
            return np.empty(0, self._dtype)
        return np.memmap(self._path, self._dtype, "r+")

    def discard(self) -> None:
        self._path.unlink()


class Scratch:
    def __init__(self, directory: Path, chunk_size: int) -> None:
        self.chunk_size = chunk_size
        self._paths = (directory / str(number) for number in itertools.count())

    def column(self) -> Column:
        return Column(next(self._paths), self.chunk_size)

    def array(self, dtype: DTypeLike, zeros: int = 0) -> DiskArray:
        return DiskArray(next(self._paths), dtype, zeros)

    def sorted_by(
        self, key: int, tables: Iterable[Integers], start: int, end: int
    ) -> Iterator[Integers]:
        """The tables' rows, in chunks, stably sorted by column `key`, whose values are start:end.

        Too many rows for memory are dealt out to files by their keys' leading bits, and each file
        is then sorted in the same way.
        """
        tables = _joined(tables, _CHUNKS_PER_SORT * self.chunk_size)
        if end - start <= 1:
            yield from tables
            return
        held = list(itertools.islice(tables, 2))
        if len(held) < 2:
            yield from (table.take(_stable_order(table[:, key] - start), axis=0) for table in held)
            return
        width, shift = held[0].shape[1], max(0, (end - 1 - start).bit_length() - _BUCKET_BITS)
        files = self._deal(itertools.chain(_emptying(held), tables), key, start, shift)
        for bucket, path in sorted(files.items()):
            first = start + (bucket << shift)
            yield from self.sorted_by(key, self._take(path, width), first, first + (1 << shift))

    def _deal(
        self, tables: Iterable[Integers], key: int, start: int, shift: int
    ) -> dict[int, Path]:
        files: dict[int, Path] = {}
        for table in tables:
            buckets = ((table[:, key] - start) >> shift).astype(np.uint8)
            dealt = table.take(np.argsort(buckets, kind="stable"), axis=0)
            counts, done = np.bincount(buckets), 0
            for bucket in np.flatnonzero(counts).tolist():
                if bucket not in files:
                    files[bucket] = next(self._paths)
                with files[bucket].open("ab") as file:
                    file.write(dealt[done : done + counts[bucket]].data)
                done += counts[bucket]
        return files

    def _take(self, path: Path, width: int) -> Iterator[Integers]:
        with path.open("rb") as file:
            while len(items := np.fromfile(file, np.int64, width * self.chunk_size)):
                yield items.reshape(-1, width)
        path.unlink()


def _joined(tables: Iterable[Integers], least: int) -> Iterator[Integers]:
    """Tables of `least` rows or more, but for the last, which has at least one."""
    held, rows = [], 0
    for table in tables:
        held.append(table)
        rows += len(table)
        if rows >= least:
            yield np.concatenate(list(_emptying(held)))
            rows = 0
    if rows:
        yield np.concatenate(held)


def _emptying(tables: list[Integers]) -> Iterator[Integers]:
    while tables:
        yield tables.pop(0)


def _stable_order(keys: Integers) -> Integers:
    """NumPy sorts values several times as fast as it sorts indices, so these ride along."""
    index_bits = len(keys).bit_length()
    if int(keys.max()).bit_length() + index_bits > 63:
        return np.argsort(keys, kind="stable")
    return np.sort(keys << index_bits | np.arange(len(keys))) & ((1 << index_bits) - 1)
