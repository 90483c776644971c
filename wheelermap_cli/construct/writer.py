"""Packs arrays on their way into an index. `index.arrays` reads them back."""

from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.construct._packing import pack_into
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays._maxima import FANOUT
from wheelermap_cli.index.arrays._packed import (
    MAX_WIDTH,
    SORTED_BLOCK_BITS,
    directory_shift,
    word_count,
)

Integers = NDArray[np.integer[Any]]

_CHUNK = 1 << 20


class Sink(Protocol):
    attributes: dict[str, Any]

    def write(self, name: str, array: NDArray[Any]) -> None: ...


class IndexWriter:
    def __init__(self, sink: Sink, wide: bool) -> None:
        self.plain = sink.write
        self.parameters: dict[str, Any] = sink.attributes.setdefault("parameters", {})
        self.counts: dict[str, int] = sink.attributes.setdefault("counts", {})
        self._wide = wide

    def names(self, name: str, names: ByteStrings) -> None:
        self.plain(f"{name}/data", names.data)
        self.packed(f"{name}/starts", names.starts)

    def strings(self, name: str, strings: ByteStrings) -> None:
        self.plain(f"{name}/data", strings.data)
        self.plain(f"{name}/starts", strings.starts)

    def packed(self, name: str, values: Integers) -> None:
        width = MAX_WIDTH if self._wide else int(values.max(initial=1)).bit_length()
        words = np.zeros(word_count(len(values), width), np.uint64)
        words[:2] = len(values), width
        for first in range(0, len(values), _CHUNK):
            chunk = np.ascontiguousarray(values[first : first + _CHUNK], np.int64)
            pack_into(words[2:], first, chunk, width)
        self.plain(name, words)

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

    def maxima(self, name: str, leaves: Integers) -> None:
        """The levels of a wide tree of maxima, lowest first. The leaves are not stored."""
        levels = [leaves[:0]]
        while len(leaves) > FANOUT:
            leaves = np.maximum.reduceat(leaves, np.arange(0, len(leaves), FANOUT))
            levels.append(leaves)
        self.packed(name, np.concatenate(levels))
