"""The one way in for every input file: plain or compressed, named or piped."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from pathlib import Path
from typing import BinaryIO

from wheelermap_cli.core.progress import log
from wheelermap_cli.core.threads import Workers
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.compression import CompressionError, decompressed
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.sniff import BYTE_ORDER_MARK, HEAD_SIZE, describe_bundle
from wheelermap_cli.files.stream import Bytes, Piece, Stream, file_stream

ZERO_BYTES = "has zero bytes, as a failed copy leaves; copy it again"

_READ_AHEAD = 1 << 21  # bytes per thread
_WIDE_TEXT = re.compile(rb"\xff\xfe|\xfe\xff|\0\0\xfe\xff|([\t-~]\0){4}|(\0[\t-~]){4}")
_LONE_CARRIAGE_RETURN = re.compile(rb"[^\r\n]*\r+[^\r\n]")  # before the first line feed


class Source(Stream):
    """The decompressed content of a file. Every fault of reading it is a DataError."""

    def __init__(self, name: str, file: BinaryIO) -> None:
        super().__init__(self._next_content)
        self.name = name
        self.warnings: list[str] = []
        with self._reporting():
            self._file = file_stream(file)
            self._content = decompressed(self._file, self.warnings)
        start = self.read(HEAD_SIZE + len(BYTE_ORDER_MARK)).removeprefix(BYTE_ORDER_MARK)
        self.put_back(start)
        self.head = start[:HEAD_SIZE]  # for a look at the content; `read` still returns it
        if _WIDE_TEXT.match(start):
            raise DataError(f"{name}: is UTF-16 or UTF-32 text; convert it to UTF-8 with iconv")
        if b"\0" not in start and _LONE_CARRIAGE_RETURN.match(start):
            raise DataError(f"{name}: has CR-only line ends; convert them with tr '\\r' '\\n'")

    def pieces(self, size: int) -> Iterator[Piece]:
        """The rest, in pieces of about `size` bytes that any thread may fetch."""
        return iter(partial(self.next_piece, size), None)

    def share_reading(self, workers: Workers) -> None:
        """A compressed file's bytes are needed to cut it into pieces, so workers read ahead."""
        if self._content is not self._file:
            self._file.fetch_ahead(workers, _READ_AHEAD)

    def lines(self, max_length: int) -> Iterator[tuple[int, bytes]]:
        """The lines that are not blank, numbered from 1 and without blanks at either end."""
        file = io.BufferedReader(Stream(self.next_piece), HEAD_SIZE)
        for number, line in enumerate(iter(lambda: file.readline(max_length + 1), b""), 1):
            if len(line) > max_length:
                raise DataError(f"{self.name}: line {number}: longer than {max_length:,} bytes")
            if 0 in line:
                raise DataError(f"{self.name}: line {number}: {ZERO_BYTES}")
            if content := line.removeprefix(BYTE_ORDER_MARK).strip():
                yield number, content

    def _next_content(self, size: int) -> Piece | None:
        with self._reporting():
            piece = self._content.next_piece(size)
        return piece and partial(self._fetch, piece)

    def _fetch(self, piece: Piece) -> Bytes:
        with self._reporting():
            return piece()

    @contextmanager
    def _reporting(self) -> Iterator[None]:
        try:
            yield
        except CompressionError as error:
            raise DataError(f"{self.name}: {error}; copy or download it again") from None
        except OSError as error:
            raise _unreadable(self.name, error) from None


def check_one_standard_input(paths: Iterable[StrPath]) -> None:
    if [os.fspath(path) for path in paths].count("-") > 1:
        raise OptionError("standard input (-) can be read only once")


def check_source(path: StrPath) -> None:
    """Refuse a file that cannot be read, without opening it: it may be a pipe."""
    if os.fspath(path) == "-":
        if sys.stdin is None:
            raise DataError("standard input: is closed")
        return
    try:
        mode = Path(path).stat().st_mode
    except OSError as error:
        raise _unreadable(path, error) from None
    if kind := describe_bundle(Path(path)):
        raise DataError(f"{path}: is {kind}, where a file is needed; are the arguments in order?")
    if stat.S_ISDIR(mode):
        raise DataError(f"{path}: is a directory, where a file is needed")
    if not os.access(path, os.R_OK):
        raise DataError(f"{path}: permission denied")


@contextmanager
def open_source(path: StrPath) -> Iterator[Source]:
    """Open a file, or standard input for `-`. Its warnings are logged if its reader succeeds."""
    check_source(path)
    with _open_unbuffered(path) as file:
        source = Source("standard input" if os.fspath(path) == "-" else os.fspath(path), file)
        yield source
    for warning in source.warnings:
        log.warning(f"{source.name}: {warning}")


def _open_unbuffered(path: StrPath) -> AbstractContextManager[BinaryIO]:
    """Unbuffered, since a thread that waits inside a buffered file blocks Python's exit."""
    if os.fspath(path) == "-":
        return nullcontext(getattr(sys.stdin.buffer, "raw", sys.stdin.buffer))
    try:
        return Path(path).open("rb", buffering=0)
    except OSError as error:
        raise _unreadable(path, error) from None


def _unreadable(name: StrPath, error: OSError) -> DataError:
    return DataError(f"{name}: {(error.strerror or str(error)).lower()}")
