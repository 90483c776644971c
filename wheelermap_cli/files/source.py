"""The one way in for every input file: plain or compressed, named or piped."""

import io
import os
import re
import stat
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import TYPE_CHECKING, cast

from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.compression import (
    AsFile,
    CompressionError,
    Readable,
    Rewound,
    decompressed,
    fill,
    take,
)
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.sniff import BYTE_ORDER_MARK, HEAD_SIZE, describe_bundle

if TYPE_CHECKING:
    from _typeshed import WriteableBuffer

_WIDE_TEXT = re.compile(rb"\xff\xfe|\xfe\xff|\0\0\xfe\xff|([\t-~]\0){4}|(\0[\t-~]){4}")
_LONE_CARRIAGE_RETURN = re.compile(rb"[^\r\n]*\r+[^\r\n]")  # before the first line feed


class Source:
    """A decompressed stream. Reads come up short only at its end."""

    def __init__(self, name: str, stream: Readable) -> None:
        self.name = name
        with self._reporting():
            stream = decompressed(stream)
            start = take(stream, HEAD_SIZE + len(BYTE_ORDER_MARK)).removeprefix(BYTE_ORDER_MARK)
        self.head = start[:HEAD_SIZE]  # for a look at the content; `read` still returns it
        self._stream = Rewound(start, stream)
        if _WIDE_TEXT.match(start):
            raise DataError(f"{name}: is UTF-16 or UTF-32 text; convert it to UTF-8 with iconv")
        if b"\0" not in start and _LONE_CARRIAGE_RETURN.match(start):
            raise DataError(f"{name}: has CR-only line ends; convert them with tr '\\r' '\\n'")

    def read(self, size: int = -1) -> bytes:
        if size < 0:
            return b"".join(iter(lambda: self.read(1 << 20), b""))
        with self._reporting():
            return take(self._stream, size)

    def readinto(self, buffer: "WriteableBuffer") -> int:
        view = memoryview(buffer)
        with self._reporting():
            return fill(self._stream, view.cast("B")) if view.nbytes else 0

    def lines(self, max_length: int) -> Iterator[tuple[int, bytes]]:
        """The lines that are not blank, numbered from 1 and without blanks at either end."""
        file = io.BufferedReader(AsFile(self), HEAD_SIZE)
        for number, line in enumerate(iter(lambda: file.readline(max_length + 1), b""), 1):
            if len(line) > max_length:
                raise DataError(f"{self.name}: line {number}: longer than {max_length:,} bytes")
            if content := line.removeprefix(BYTE_ORDER_MARK).strip():
                yield number, content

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
    """Open a file, or standard input for `-`. Every fault of reading is a DataError."""
    check_source(path)
    if os.fspath(path) == "-":
        # Unbuffered, since a thread that waits inside a buffered file blocks Python's exit.
        stream = getattr(sys.stdin.buffer, "raw", sys.stdin.buffer)
        yield Source("standard input", cast(Readable, stream))
        return
    try:
        file = Path(path).open("rb", buffering=0)  # noqa: SIM115
    except OSError as error:
        raise _unreadable(path, error) from None
    with file:
        yield Source(os.fspath(path), file)


def _unreadable(name: StrPath, error: OSError) -> DataError:
    return DataError(f"{name}: {(error.strerror or str(error)).lower()}")
