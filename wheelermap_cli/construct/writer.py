"""Packs arrays on their way into an index, a chunk at a time. `index.arrays` reads them back."""

from collections.abc import Iterable, Iterator
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.construct._packing import pack_blocks_into, pack_into
from wheelermap_cli.construct.scratch import Column
from wheelermap_cli.core.array_types import AnyIntegers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays._maxima import FANOUT
from wheelermap_cli.index.arrays._packed import MAX_WIDTH, SORTED_BLOCK_BITS, directory_shift
from wheelermap_cli.index.arrays._partition import PADDING_WORDS, PART_BLOCK

_CHUNK = 1 << 18


class Sink(Protocol):
    attributes: dict[str, Any]

    def write_chunks(self, name: str, dtype: DTypeLike, chunks: Iterable[NDArray[Any]]) -> None: ...


class IndexWriter:
    def __init__(self, sink: Sink, wide: bool) -> None:
        self.chunks = sink.write_chunks
        self.parameters: dict[str, Any] = sink.attributes.setdefault("parameters", {})
        self.counts: dict[str, int] = sink.attributes.setdefault("counts", {})
        self._wide = wide

    def plain(self, name: str, array: NDArray[Any]) -> None:
        self.chunks(name, array.dtype, [array])

    def names(self, name: str, names: ByteStrings) -> None:
        self.plain(f"{name}/data", names.data)
        self.packed(f"{name}/starts", names.starts)

    def strings(self, name: str, strings: ByteStrings) -> None:
        self.plain(f"{name}/data", strings.data)
        self.plain(f"{name}/starts", strings.starts)

    def packed(self, name: str, *columns: AnyIntegers | Column) -> None:
        """One column, or a table of several: all in memory or all on scratch."""
        widths = [MAX_WIDTH if self._wide else _width(column) for column in columns]

        def words() -> Iterator[NDArray[np.uint64]]:
            yield np.array([len(columns[0]), int.from_bytes(widths, "little")], np.uint64)
            for chunks in zip(*map(_chunks, columns), strict=True):
                packed = np.zeros((len(chunks[0]) * sum(widths) + 63) // 64 + 1, np.uint64)
                for number, chunk in enumerate(chunks):
                    pack_into(packed, chunk, sum(widths[:number]), sum(widths))
                yield packed[:-1]
            yield np.zeros(1, np.uint64)

        self.chunks(name, np.uint64, words())

    def sorted(self, name: str, values: NDArray[np.int64]) -> None:
        """`values` start at 0 and never decrease."""
        block = 1 << SORTED_BLOCK_BITS
        self.packed(f"{name}/bases", values[::block])
        offsets = np.repeat(values[::block], block)[: len(values)]
        self.packed(f"{name}/offsets", np.subtract(values, offsets, out=offsets))
        del offsets
        last = int(values[-1])
        shift = directory_shift(len(values), last)
        buckets = np.arange((last >> shift) + 2) << shift
        self.packed(f"{name}/directory", np.searchsorted(values, buckets, "right") - 1)

    def partition(self, name: str, lengths: Iterable[NDArray[np.int64]]) -> None:
        """Lengths of at least 1, in chunks of whole blocks but for the last."""
        sizes: list[AnyIntegers] = [np.zeros(1, np.int64)]
        widths: list[NDArray[Any]] = [np.zeros(1, np.uint8)]

        def words() -> Iterator[NDArray[np.uint32]]:
            for chunk in lengths:
                sizes.append(np.add.reduceat(chunk, np.arange(0, len(chunk), PART_BLOCK)))
                blocks = np.pad(chunk - 1, (0, -len(chunk) % PART_BLOCK)).reshape(-1, PART_BLOCK)
                widths.append(np.frexp(blocks.max(axis=1))[1].astype(np.uint8))
                total = int(widths[-1].sum())  # a block of 32 takes a uint32 per bit of its width
                packed = np.zeros(total // 2 + 2, np.uint64)
                pack_blocks_into(packed, blocks, widths[-1])
                yield packed.view(np.uint32)[:total]
            yield np.zeros(PADDING_WORDS, np.uint32)

        self.chunks(f"{name}/lengths", np.uint32, words())
        for part, pieces in [("block_starts", sizes), ("width_sums", widths)]:
            sums = np.concatenate(pieces, dtype=np.int64)
            pieces.clear()
            self.sorted(f"{name}/{part}", np.cumsum(sums, out=sums))

    def maxima(self, name: str, leaves: Iterable[AnyIntegers], count: int) -> None:
        """The levels of a wide tree over `count` leaves, which are not stored themselves."""
        lowest, filled = np.empty(-(-count // FANOUT), np.int64), 0
        for chunk in map(_block_maxima, leaves):
            lowest[filled : filled + len(chunk)] = chunk
            filled += len(chunk)
        self.maxima_of_blocks(name, lowest)

    def maxima_of_blocks(self, name: str, lowest: AnyIntegers) -> None:
        """The same, given the lowest level."""
        levels = [lowest if len(lowest) > 1 else lowest[:0]]
        while len(levels[-1]) > FANOUT:
            levels.append(_block_maxima(levels[-1]))
        self.packed(name, np.concatenate(levels))


def _block_maxima(values: AnyIntegers) -> AnyIntegers:
    return np.maximum.reduceat(values, np.arange(0, len(values), FANOUT))


def _width(column: AnyIntegers | Column) -> int:
    maximum = column.maximum if isinstance(column, Column) else int(column.max(initial=0))
    return max(1, maximum.bit_length())


def _chunks(column: AnyIntegers | Column) -> Iterable[NDArray[np.int64]]:
    if isinstance(column, Column):
        return column
    starts = range(0, len(column), _CHUNK)
    return (np.ascontiguousarray(column[start : start + _CHUNK], np.int64) for start in starts)
