"""Columns that wait on disk between the phases of a build, and are read a chunk at a time."""

import itertools
import threading
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import CancelledError, ThreadPoolExecutor, as_completed
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.core._file_map import map_file
from wheelermap_cli.core.array_types import AnyIntegers, Integers

Zeros = Callable[[DTypeLike, int], NDArray[Any]]

_BUCKET_BITS = 7
_CHUNKS_PER_SORT = 8
_CHUNKS_IN_MEMORY = 16  # a longer array of zeros is a file


class Column:
    """Natural numbers. Each chunk is stored in the narrowest type that holds it."""

    def __init__(self, scratch: "Scratch") -> None:
        self.maximum = 0
        self._path, self._chunk_size = scratch.new_path(), scratch.chunk_size
        self._stop_if_asked = scratch.stop_if_asked
        self._stored: list[np.dtype[Any]] = []
        self._waiting: list[Integers] = [np.empty(0, np.int64)]
        self._count = 0

    def __len__(self) -> int:
        return self._count

    def append(self, values: AnyIntegers) -> None:
        self._stop_if_asked()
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
                    self._stop_if_asked()
                    yield np.fromfile(file, dtype, self._chunk_size).astype(np.int64)
        if len(rest := np.concatenate(self._waiting)):
            yield rest

    def discard(self) -> None:
        if self._stored:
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
            file.write(np.ascontiguousarray(items).data)

    def mapped(self) -> NDArray[Any]:
        if not (size := self._path.stat().st_size):
            return np.empty(0, self._dtype)
        with self._path.open("r+b") as file:
            return map_file(file.fileno(), size, writable=True).view(self._dtype)

    def discard(self) -> None:
        self._path.unlink()


class Scratch:
    """Threads may share it, but only one writes a column or an array."""

    def __init__(self, directory: Path, chunk_size: int) -> None:
        self.chunk_size = chunk_size
        self._directory, self._numbers = directory, itertools.count()
        self._stop = threading.Event()

    def new_path(self) -> Path:
        return self._directory / str(next(self._numbers))

    def column(self, chunks: Iterable[AnyIntegers] = ()) -> Column:
        column = Column(self)
        for chunk in chunks:
            column.append(chunk)
        return column

    def array(self, dtype: DTypeLike, zeros: int = 0) -> DiskArray:
        return DiskArray(self.new_path(), dtype, zeros)

    def zeros(self, dtype: DTypeLike, count: int) -> NDArray[Any]:
        """A long one is a mapped file without a name, which goes when the array does."""
        if count <= _CHUNKS_IN_MEMORY * self.chunk_size:
            return np.zeros(count, dtype)
        array = self.array(dtype, count)
        mapped = array.mapped()
        array.discard()
        return mapped

    def unpacked(self, column: Column, backwards: bool = False) -> Integers:
        """The column as an array, to be read at random."""
        values = self.zeros(np.int64, len(column))
        for part, chunk in zip(self.slices(len(column)), column, strict=True):
            values[:: -1 if backwards else 1][part] = chunk
        return values

    def slices(self, stop: int, start: int = 0) -> Iterator[slice]:
        for first in range(start, stop, self.chunk_size):
            self.stop_if_asked()
            yield slice(first, min(first + self.chunk_size, stop))

    def side_by_side(self, tasks: Sequence[Callable[[], None]], threads: int) -> None:
        """After a failure or a signal, every task stops at its next chunk, before the files go."""
        if threads == 1:
            for task in tasks:
                task()
            return
        with ThreadPoolExecutor(threads) as pool:
            try:
                for future in as_completed([pool.submit(task) for task in tasks]):
                    future.result()
            except BaseException:
                self._stop.set()
                raise

    def stop_if_asked(self) -> None:
        if self._stop.is_set():
            raise CancelledError

    def by_slice(self, tables: Iterable[Integers], count: int) -> Iterator[tuple[slice, Integers]]:
        """Sorts pairs by their first column, an index below `count`, into its `slices`."""
        rising, table = self.sorted_by(0, tables, 0, count), np.empty((0, 2), np.int64)
        for part in self.slices(count):
            inside = []
            while (cut := np.searchsorted(table[:, 0], part.stop)) == len(table):
                if (following := next(rising, None)) is None:
                    break
                inside.append(table)
                table = np.asfortranarray(following)
            yield part, np.concatenate([*inside, table[:cut]])
            table = table[cut:]

    def spread(self, tables: Iterable[Integers], count: int) -> Column:
        """`count` items, which are 0 but where a pair of index and value says otherwise."""
        column = self.column()
        for part, pairs in self.by_slice(tables, count):
            values = np.zeros(part.stop - part.start, np.int64)
            values[pairs[:, 0] - part.start] = pairs[:, 1]
            column.append(values)
        return column

    def sorted_by(
        self, key: int, tables: Iterable[Integers], start: int, end: int
    ) -> Iterator[Integers]:
        """The tables' rows, in chunks, stably sorted by column `key`, whose values are start:end.

        Too many rows for memory are dealt out to files by their keys' leading bits, and each file
        is then sorted in the same way.
        """
        if end - start <= 1:
            yield from _joined(tables, self.chunk_size)
            return
        tables = _joined(tables, _CHUNKS_PER_SORT * self.chunk_size)
        held = list(itertools.islice(tables, 2))
        if len(held) < 2:
            for table in held:  # in chunks, as its readers make many arrays of their size
                order = _stable_order(table[:, key] - start)
                yield from (table.take(order[part], axis=0) for part in self.slices(len(order)))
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
                    files[bucket] = self.new_path()
                with files[bucket].open("ab") as file:
                    file.write(dealt[done : done + counts[bucket]].data)
                done += counts[bucket]
            del table, dealt  # before the next is gathered
        return files

    def _take(self, path: Path, width: int) -> Iterator[Integers]:
        with path.open("rb") as file:
            while len(items := np.fromfile(file, np.int64, width * self.chunk_size)):
                self.stop_if_asked()
                yield items.reshape(-1, width)
        path.unlink()


def tables_of(*columns: Column) -> Iterator[Integers]:
    return (np.stack(chunks, axis=1) for chunks in zip(*columns, strict=True))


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
