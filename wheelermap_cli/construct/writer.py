"""Packs arrays on their way into an index, a chunk at a time. `index.arrays` reads them back."""

import sys
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.construct._packing import pack_blocks_into, pack_into
from wheelermap_cli.construct.scratch import Column, Scratch
from wheelermap_cli.core.array_types import AnyIntegers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays._maxima import FANOUT
from wheelermap_cli.index.arrays._packed import MAX_WIDTH, SORTED_BLOCK_BITS, directory_shift
from wheelermap_cli.index.arrays._partition import PADDING_WORDS, PART_BLOCK
from wheelermap_cli.index.arrays.checked import Arrays, Source

Values = AnyIntegers | Column


class Sink(Source, Protocol):
    def write_chunks(self, name: str, dtype: DTypeLike, chunks: Iterable[NDArray[Any]]) -> None: ...


class IndexWriter:
    def __init__(self, sink: Sink, wide: bool, scratch: Scratch | None = None) -> None:
        """Without scratch, what it derives waits in memory."""
        self.chunks, self.attributes = sink.write_chunks, sink.attributes
        self.written = Arrays(sink, "the new index")
        self.parameters: dict[str, Any] = sink.attributes.setdefault("parameters", {})
        self.counts: dict[str, int] = sink.attributes.setdefault("counts", {})
        self._scratch, self._wide = scratch or Scratch(Path(), sys.maxsize), wide

    def sort_parameters(self) -> None:
        """Threads set them in any order, and builds are to repeat byte for byte."""
        for name in sorted(self.parameters):
            self.parameters[name] = self.parameters.pop(name)

    def plain(self, name: str, array: NDArray[Any]) -> None:
        self.chunks(name, array.dtype, [array])

    def names(self, name: str, names: ByteStrings) -> None:
        self.plain(f"{name}/data", names.data)
        self.packed(f"{name}/starts", names.starts)

    def strings(self, name: str, strings: ByteStrings) -> None:
        self.plain(f"{name}/data", strings.data)
        self.plain(f"{name}/starts", strings.starts)

    def packed(self, name: str, *columns: Values) -> None:
        """One column, or a table of several."""
        widths = [
            MAX_WIDTH if self._wide else max(1, _maximum(column).bit_length()) for column in columns
        ]

        def words() -> Iterator[NDArray[np.uint64]]:
            yield np.array([len(columns[0]), int.from_bytes(widths, "little")], np.uint64)
            for chunks in zip(*map(self._in_chunks, columns), strict=True):
                packed = np.zeros((len(chunks[0]) * sum(widths) + 63) // 64 + 1, np.uint64)
                for number, chunk in enumerate(chunks):
                    pack_into(packed, chunk, sum(widths[:number]), sum(widths))
                yield packed[:-1]
            yield np.zeros(1, np.uint64)

        self.chunks(name, np.uint64, words())

    def sorted(self, name: str, values: Values) -> None:
        """`values` start at 0 and never decrease."""
        block, last = 1 << SORTED_BLOCK_BITS, _maximum(values)
        shift = directory_shift(len(values), last)
        bases, offsets, directory = (self._scratch.column() for _ in range(3))
        for chunk in self._in_chunks(values):
            # The buckets that start below the chunk's last value cannot reach a later chunk.
            for part in self._scratch.slices(-(-int(chunk[-1]) >> shift), len(directory)):
                buckets = np.arange(part.start, part.stop) << shift
                directory.append(len(offsets) + np.searchsorted(chunk, buckets, "right") - 1)
            bases.append(chunk[::block])
            offsets.append(chunk - np.repeat(chunk[::block], block)[: len(chunk)])
        directory.append(np.full((last >> shift) + 2 - len(directory), len(values) - 1))
        for part_name, column in [("bases", bases), ("offsets", offsets), ("directory", directory)]:
            self.packed_and_discarded(f"{name}/{part_name}", column)

    def packed_and_discarded(self, name: str, *columns: Column) -> None:
        self.packed(name, *columns)
        for column in columns:
            column.discard()

    def running_sums(self, counts: Values) -> Column:
        """From 0, and so one more than the counts."""
        sums = self._scratch.column([np.zeros(1, np.int64)])
        for chunk in self._in_chunks(counts):
            sums.append(sums.maximum + np.cumsum(chunk))
        return sums

    def partition(self, name: str, lengths: Values) -> None:
        """Lengths of at least 1."""
        sizes, widths = self._scratch.column(), self._scratch.column()

        def words() -> Iterator[NDArray[np.uint32]]:
            for chunk in self._in_chunks(lengths):
                sizes.append(np.add.reduceat(chunk, np.arange(0, len(chunk), PART_BLOCK)))
                blocks = np.pad(chunk - 1, (0, -len(chunk) % PART_BLOCK)).reshape(-1, PART_BLOCK)
                widths.append(own := np.frexp(blocks.max(axis=1))[1].astype(np.uint8))
                total = int(own.sum())  # a block of 32 takes a uint32 per bit of its width
                packed = np.zeros(total // 2 + 2, np.uint64)
                pack_blocks_into(packed, blocks, own)
                yield packed.view(np.uint32)[:total]
            yield np.zeros(PADDING_WORDS, np.uint32)

        self.chunks(f"{name}/lengths", np.uint32, words())
        self.sorted(f"{name}/block_starts", self.running_sums(sizes))
        self.sorted(f"{name}/width_sums", self.running_sums(widths))

    def maxima(self, name: str, leaves: Iterable[AnyIntegers]) -> None:
        """The levels of a wide tree over chunks of leaves, which are not stored themselves."""
        tree, level = self._scratch.column(), self._scratch.column(map(_block_maxima, leaves))
        while len(level) > 1:
            for chunk in level:
                tree.append(chunk)
            level = self._scratch.column(map(_block_maxima, level))
        self.packed_and_discarded(name, tree)

    def _in_chunks(self, values: Values) -> Iterable[NDArray[np.int64]]:
        if isinstance(values, Column):
            return values
        parts = self._scratch.slices(len(values))
        return (np.ascontiguousarray(values[part], np.int64) for part in parts)


def _block_maxima(values: AnyIntegers) -> AnyIntegers:
    return np.maximum.reduceat(values, np.arange(0, len(values), FANOUT))


def _maximum(values: Values) -> int:
    return values.maximum if isinstance(values, Column) else int(values.max(initial=0))
