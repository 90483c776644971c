"""The building blocks of a GBZ, which are those of the simple-sds library, read from a stream.

No size in the file is trusted: memory grows only with the bytes that really arrive.
A fault is an EOFError, or a ValueError with the cause.
"""

import io
import struct
from collections.abc import Callable, Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.packing import zstd_module
from wheelermap_cli.graphs.gbz._integers import unpack_sorted, unpack_text

WORD = 8
_PIECE = 1 << 22


class Packed(NamedTuple):
    words: NDArray[np.uint64]
    width: int
    length: int


class Blocks:
    def __init__(self, read: Callable[[int], bytes]) -> None:
        self.offset = 0
        self._read = read

    def fields(self, layout: str) -> tuple[int, ...]:
        """Little-endian integers, in the notation of `struct`."""
        return struct.unpack(f"<{layout}", self.take(struct.calcsize(f"<{layout}")))

    def number(self) -> int:
        return self.fields("Q")[0]

    def take(self, size: int) -> bytearray:
        data = bytearray()
        for piece in self._pieces(size):
            data += piece
        return data

    def skip_optional(self) -> None:
        for _ in self._pieces(WORD * self.number()):
            pass

    def at_end(self) -> bool:
        return not self._read(1)

    def padded_bytes(self) -> NDArray[np.uint8]:
        size = self.number()
        data = self.take(size)
        self.take(-size % WORD)
        return np.frombuffer(data, np.uint8)

    def compressed_bytes(self, size: int) -> NDArray[np.uint8]:
        zstd = zstd_module()
        with zstd.ZstdFile(io.BytesIO(self.padded_bytes().data)) as file:
            try:
                inner = Blocks(file.read)
                data = inner.take(size)
                if inner.at_end():
                    return np.frombuffer(data, np.uint8)
            except (EOFError, zstd.ZstdError):
                pass
        raise ValueError(f"the compressed data do not give the {size:,} bytes that they should")

    def packed(self) -> Packed:
        length, width = self.fields("QQ")
        words, bit_count = self._bits()
        if not 1 <= width <= 64 or length * width != bit_count:
            raise ValueError("a packed list contradicts its size")
        return Packed(words, width, length)

    def sorted_list(self) -> NDArray[np.int64]:
        """The items, and then the limit that the list states. That is not checked."""
        limit, length = self.fields("QQ")
        high, _ = self._bits()
        for _ in range(3):  # indexes for rank and select
            self.skip_optional()
        low = self.packed()
        if low.length != length or limit >= 2**63:
            raise ValueError("a sorted list contradicts its size")
        items = unpack_sorted(high, low.words, low.width, length)
        items[-1] = limit
        return items

    def strings(self) -> ByteStrings:
        starts = self.sorted_list()
        alphabet = self.padded_bytes()
        return cut(unpack_text(*self.packed(), alphabet), starts)

    def compressed_strings(self) -> ByteStrings:
        starts = self.sorted_list()
        return cut(self.compressed_bytes(self.number()), starts)

    def dictionary(self) -> list[bytes]:
        names = self.strings()
        self.packed()  # their sorted order
        return list(names)

    def tags(self) -> dict[bytes, bytes]:
        strings = list(self.strings())
        if len(strings) % 2:
            raise ValueError("a tag has no value")
        return {key.lower(): value for key, value in zip(strings[::2], strings[1::2], strict=True)}

    def _bits(self) -> tuple[NDArray[np.uint64], int]:
        bit_count, word_count = self.fields("QQ")
        if word_count != (bit_count + 63) // 64:
            raise ValueError("a list of bits contradicts its size")
        return np.frombuffer(self.take(WORD * word_count), "<u8"), bit_count

    def _pieces(self, size: int) -> Iterator[bytes]:
        end = self.offset + size
        while self.offset < end:
            piece = self._read(min(end - self.offset, _PIECE))
            if not piece:
                raise EOFError
            self.offset += len(piece)
            yield piece


def cut(text: NDArray[np.uint8], starts: NDArray[np.int64]) -> ByteStrings:
    """`starts` is a sorted list, whose limit is replaced: writers differ in what they put there."""
    starts[-1] = len(text)
    if starts[0] != 0 or starts[-2:].max() > len(text):
        raise ValueError("the starts of some strings do not fit their text")
    return ByteStrings(text, starts)
