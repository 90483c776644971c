"""A stream of bytes that can be read in order, or handed out in pieces for threads to fetch."""

import errno
import io
import os
import stat
from collections import deque
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from typing import TYPE_CHECKING, BinaryIO

from wheelermap_cli.core.threads import Workers

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

Bytes = bytes | memoryview
# The next bytes of a stream, with the work of fetching them left to the thread that calls it.
Piece = Callable[[], Bytes]
# Gives the next piece, of about the size asked for, or None at the end.
Supply = Callable[[int], Piece | None]

_SMALLEST_PIECE = 1 << 16


def ready(data: Bytes) -> Piece:
    return lambda: data


class Stream(io.RawIOBase):
    """Reads come up short only at the end, though a pipe gives less at a time."""

    def __init__(self, supply: Supply = lambda size: None) -> None:
        self._supply = supply
        self._fetched: deque[memoryview] = deque()
        self._has_ended = False

    def readable(self) -> bool:
        return True

    def next_piece(self, size: int) -> Piece | None:
        return ready(self._fetched.popleft()) if self._fetched else self._supplied(size)

    def fetch_ahead(self, workers: Workers, size: int) -> None:
        """From here on, the workers fetch pieces of `size` bytes before they are asked for."""
        pieces = iter(partial(self._supply, size), None)
        fetched = workers.map(lambda piece: ready(piece()), pieces)
        self._supply = lambda _: next(fetched, None)

    def some(self, most: int) -> memoryview:
        """Up to `most` bytes without a copy; none only at the end."""
        while not self._fetched:
            if not (piece := self._supplied(max(most, _SMALLEST_PIECE))):
                return memoryview(b"")
            self.put_back(piece())
        first = self._fetched.popleft()
        self.put_back(first[most:])
        return first[:most]

    def put_back(self, data: Bytes) -> None:
        if len(data):
            self._fetched.appendleft(memoryview(data))

    def peek(self, size: int) -> memoryview:
        if not self._fetched or len(self._fetched[0]) < size:
            self.put_back(self.read(size))
        return self._fetched[0][:size] if self._fetched else memoryview(b"")

    def read(self, size: int = -1, /) -> bytes:
        if size < 0:
            return b"".join(iter(partial(self.read, 1 << 20), b""))
        parts = []
        while size and (part := self.some(min(size, 1 << 24))):
            parts.append(part)
            size -= len(part)
        return b"".join(parts)

    def readinto(self, buffer: "WriteableBuffer", /) -> int:
        view = memoryview(buffer)
        filled = 0
        while filled < view.nbytes and (part := self.some(min(view.nbytes - filled, 1 << 20))):
            view.cast("B")[filled : filled + len(part)] = part
            filled += len(part)
        return filled

    def _supplied(self, size: int) -> Piece | None:
        # A terminal would wait for more if it were asked again after its end.
        piece = None if self._has_ended else self._supply(size)
        self._has_ended = piece is None
        return piece


def file_stream(file: BinaryIO) -> Stream:
    """The rest of an unbuffered file."""
    with suppress(OSError):
        status = os.fstat(file.fileno())
        if stat.S_ISREG(status.st_mode) and status.st_size > _SMALLEST_PIECE:
            return Stream(_Ranges(file.fileno(), file.tell()).next_piece)
    return Stream(partial(_read_now, file))


def _read_now(file: BinaryIO, size: int) -> Piece | None:
    buffer, filled = memoryview(bytearray(size)), 0
    while filled < size and (count := file.readinto(buffer[filled:])):  # type: ignore[attr-defined]
        filled += count
    return ready(buffer[:filled]) if filled else None


class _Ranges:
    """A regular file can be read anywhere, so even the reading is left to the pieces."""

    def __init__(self, descriptor: int, start: int) -> None:
        self._descriptor, self._start = descriptor, start

    def next_piece(self, size: int) -> Piece | None:
        size = min(size, os.fstat(self._descriptor).st_size - self._start)
        if size <= 0:
            return None
        self._start += size
        return partial(self._read, self._start - size, size)

    def _read(self, start: int, size: int) -> bytes:
        data = os.pread(self._descriptor, size, start)
        if not data:
            raise OSError(errno.EIO, "it shrank while it was being read")
        return data if len(data) == size else data + self._read(start + len(data), size - len(data))
