"""Decompression in one pass, chosen by a stream's first bytes. No fault passes silently."""

import io
import re
import sys
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Protocol

from isal import igzip, igzip_lib

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_BLOCK = 1 << 18
_GZIP_FAULTS: tuple[Any, ...] = (igzip.BadGzipFile, igzip_lib.IsalError)
_BGZF_BLOCK = 1 << 16  # the most that a bgzip block takes
_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
_ZSTD_MAGIC = re.compile(rb"\x28\xb5\x2f\xfd|[\x50-\x5f]\x2a\x4d\x18")  # a data or skippable frame


class CompressionError(Exception):
    """A compressed stream is cut or corrupt."""


class Readable(Protocol):
    def readinto(self, buffer: memoryview, /) -> int: ...


class _Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: bytes, max_length: int) -> bytes: ...


def fill(stream: Readable, buffer: memoryview) -> int:
    """Read until the buffer is full or the stream ends; a pipe gives less at a time."""
    filled = 0
    while filled < len(buffer) and (count := stream.readinto(buffer[filled:])):
        filled += count
    return filled


def take(stream: Readable, size: int) -> bytes:
    buffer = memoryview(bytearray(size))
    return bytes(buffer[: fill(stream, buffer)])


class Rewound:
    """A stream with the bytes that were taken from it put back."""

    def __init__(self, taken: bytes, rest: Readable) -> None:
        self._taken = memoryview(taken)
        self._rest = rest

    def readinto(self, buffer: memoryview) -> int:
        if not self._taken:
            return self._rest.readinto(buffer)
        count = min(len(buffer), len(self._taken))
        buffer[:count], self._taken = self._taken[:count], self._taken[count:]
        return count


class AsFile(io.RawIOBase):
    """A stream as a file object, which remembers the last `keep` bytes that it gave."""

    def __init__(self, stream: Readable, keep: int = 0) -> None:
        self._stream = stream
        self._keep = keep
        self.tail = b""

    def readable(self) -> bool:
        return True

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        count = self._stream.readinto(view)
        if self._keep:
            self.tail = (self.tail + view[:count][-self._keep :])[-self._keep :]
        return count


def decompressed(stream: Readable) -> Readable:
    """The stream's content. Two layers, as in a gzipped BAM file, are both undone."""
    for _ in range(2):
        magic = take(stream, 6)
        stream = Rewound(magic, stream)
        if magic.startswith(b"\x1f\x8b"):
            stream = _Gzip(stream)
        elif re.match(rb"BZh[1-9]", magic):
            import bz2

            stream = _Members(stream, "bzip2", bz2.BZ2Decompressor, OSError)
        elif magic == b"\xfd7zXZ\x00":
            import lzma

            stream = _Members(stream, "xz", lzma.LZMADecompressor, lzma.LZMAError)
        elif _ZSTD_MAGIC.match(magic):
            if sys.version_info >= (3, 14):
                from compression import zstd
            else:
                from backports import zstd

            stream = _Members(stream, "zstd", zstd.ZstdDecompressor, zstd.ZstdError)
    return stream


class _Gzip:
    def __init__(self, stream: Readable) -> None:
        self._packed = AsFile(stream, keep=_BGZF_BLOCK)
        self._file = igzip.IGzipFile(fileobj=self._packed, mode="rb")  # type: ignore[no-untyped-call]

    def readinto(self, buffer: memoryview) -> int:
        try:
            count: int = self._file.readinto(buffer)
        except EOFError:
            raise CompressionError("the gzip stream is cut short") from None
        except _GZIP_FAULTS as error:
            raise CompressionError(f"the gzip stream is corrupt ({error})") from None
        if not count and self._ends_in_bgzf_data():
            raise CompressionError("the bgzip or BAM stream is cut short: it lacks its end block")
        return count

    def _ends_in_bgzf_data(self) -> bool:
        """A bgzip file that is cut between blocks is good gzip, but its last block is not empty."""
        tail = self._packed.tail
        return tail[-4:] != bytes(4) and any(
            header.start() + int.from_bytes(header[1], "little") + 1 == len(tail)
            for header in _BGZF_HEADER.finditer(tail)
        )


class _Members:
    """Concatenated streams. The standard library's files drop a corrupt later one silently."""

    def __init__(
        self,
        stream: Readable,
        kind: str,
        start: Callable[[], _Decompressor],
        fault: type[Exception],
    ) -> None:
        self._stream, self._kind, self._start, self._fault = stream, kind, start, fault
        self._member = start()

    def readinto(self, buffer: memoryview) -> int:
        while (packed := self._next_input()) is not None:
            try:
                data = self._member.decompress(packed, len(buffer))
            except self._fault as error:
                raise CompressionError(f"the {self._kind} stream is corrupt ({error})") from None
            if data:
                buffer[: len(data)] = data
                return len(data)
        return 0

    def _next_input(self) -> bytes | None:
        if self._member.eof:
            packed = self._member.unused_data
            while not (packed := packed.lstrip(b"\0")):  # padding may follow a member
                if not (packed := take(self._stream, _BLOCK)):
                    return None
            self._member = self._start()
            return packed
        if not self._member.needs_input:
            return b""
        if packed := take(self._stream, _BLOCK):
            return packed
        raise CompressionError(f"the {self._kind} stream is cut short")
