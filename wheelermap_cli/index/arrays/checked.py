"""Hands the arrays of an index to its structures, checking types, sizes and headers on the way.

The values inside are not read, so that a query starts at once. Instead every kernel bounds what
it takes from them, and checksums find the damage.
"""

from collections.abc import Iterable
from typing import Any, Protocol

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.index.arrays._maxima import Maxima
from wheelermap_cli.index.arrays._packed import Packed, Sorted


class Source(Protocol):
    attributes: dict[str, Any]

    def array(self, name: str) -> NDArray[Any]: ...


class MemoryStore:
    """Takes the place of a bundle for an index that is never written."""

    def __init__(self) -> None:
        self.attributes: dict[str, Any] = {}
        self.arrays: dict[str, NDArray[Any]] = {}

    def write_chunks(self, name: str, dtype: DTypeLike, chunks: Iterable[NDArray[Any]]) -> None:
        self.arrays[name] = np.concatenate([np.empty(0, dtype), *chunks]).astype(dtype, copy=False)

    def array(self, name: str) -> NDArray[Any]:
        return self.arrays[name]


class Arrays:
    def __init__(self, source: Source, name: str) -> None:
        self.attributes = source.attributes
        self._source = source
        self._name = name

    def require(self, holds: bool, what: str) -> None:
        if not holds:
            raise self._damaged(what)

    def parameter(self, name: str, least: int, most: int) -> int:
        value: int = self.attributes["parameters"][name]
        self.require(least <= value <= most, name)
        return value

    def plain(self, name: str, dtype: DTypeLike, count: int | None = None) -> NDArray[Any]:
        array = self._source.array(name)
        self.require(array.dtype == dtype and count in (None, len(array)), name)
        return array

    def packed(self, name: str, count: int | None = None) -> Packed:
        return self.table(name, 1, count)[0]

    def table(self, name: str, columns: int, count: int | None = None) -> list[Packed]:
        words = self.plain(name, np.uint64)
        try:
            table = [Packed(words, column, columns) for column in range(columns)]
        except ValueError:
            raise self._damaged(name) from None
        self.require(count in (None, len(table[0])), name)
        return table

    def sorted(self, name: str, count: int | None = None) -> Sorted:
        bases, directory = self.packed(f"{name}/bases"), self.packed(f"{name}/directory")
        offsets = self.packed(f"{name}/offsets", count)
        try:
            return Sorted(bases, offsets, directory)
        except ValueError:
            raise self._damaged(name) from None

    def strings(self, name: str, count: int | None = None) -> ByteStrings:
        """Reads all the starts, so this is for short lists."""
        data, starts = self.plain(f"{name}/data", np.uint8), self.plain(f"{name}/starts", np.int64)
        self.require(len(starts) > 0 and count in (None, len(starts) - 1), name)
        in_order = starts[0] == 0 and starts[-1] == len(data) and (starts[1:] >= starts[:-1]).all()
        self.require(bool(in_order), name)
        return ByteStrings(data, starts)

    def maxima(self, name: str, leaves: int) -> Maxima:
        tree = Maxima(self.packed(name), leaves)
        self.require(tree.fits, name)
        return tree

    def _damaged(self, what: str) -> DataError:
        return DataError(
            f"{self._name}: damaged: {what} does not fit the rest; run `wheelermap verify`"
        )
