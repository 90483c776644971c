"""Outputs that appear whole or not at all, and work directories that clean up after themselves."""

import fcntl
import io
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import Any, BinaryIO

import deflate

from wheelermap_cli.errors import DataError

StrPath = str | os.PathLike[str]

_GZIP_LEVEL = 1
_GZIP_BLOCK = 1 << 18
_OPEN_DESCRIPTORS = ("/dev/fd/", "/dev/stderr", "/proc/")


def gzip_member(data: bytes | bytearray | memoryview) -> bytes:
    """Compress without the GIL. Members laid end to end are a gzip file."""
    # ISA-L is faster, but hashes a stack address, so its bytes depend on the thread.
    return bytes(deflate.gzip_compress(data, _GZIP_LEVEL))


def wants_gzip(path: StrPath | None) -> bool:
    return path is not None and os.fspath(path).endswith(".gz")


@contextmanager
def open_output(path: StrPath | None, compress: bool = True) -> Iterator[BinaryIO]:
    """Open a result for writing; `-` and None are standard output.

    A file gets its name only if the block ends without an error. With `compress=False` the caller
    does what `wants_gzip` asks for.
    """
    with _open_plain(path) as plain:
        if not (compress and wants_gzip(path)):
            yield plain
            return
        packer = _GzipWriter(plain)
        with io.BufferedWriter(packer, _GZIP_BLOCK) as packed:
            yield packed
        packer.finish()


class _GzipWriter(io.RawIOBase):
    """Stays one byte behind until `finish`, so that a pipe's reader sees a failure as a cut."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self._held_back = b""

    def writable(self) -> bool:
        return True

    def write(self, data: Any) -> int:
        packed = self._held_back + gzip_member(data)
        self._file.write(packed[:-1])
        self._held_back = packed[-1:]
        return memoryview(data).nbytes

    def finish(self) -> None:
        self._file.write(self._held_back or gzip_member(b""))


def _open_plain(path: StrPath | None) -> AbstractContextManager[BinaryIO]:
    if path is None or os.fspath(path) in ("-", "/dev/stdout"):
        return _standard_output()
    target = Path(path)
    if target.is_dir() or os.fspath(path).endswith("/"):
        raise DataError(f"{path}: is a directory; give the name of a file to write")
    if str(target).startswith(_OPEN_DESCRIPTORS) or (target.exists() and not target.is_file()):
        return _stream(target)
    return _whole_file(target)


@contextmanager
def _standard_output() -> Iterator[BinaryIO]:
    if sys.stdout is None:
        raise DataError("standard output: is closed; name a file with -o")
    with blaming("standard output"):
        yield sys.stdout.buffer
        sys.stdout.buffer.flush()


@contextmanager
def _stream(path: Path) -> Iterator[BinaryIO]:
    with blaming(path), path.open("ab") as file:
        yield file


@contextmanager
def _whole_file(path: Path) -> Iterator[BinaryIO]:
    with staging_directory(path) as staging:
        draft = staging / "unfinished"
        with blaming(path), draft.open("wb") as file:
            yield file
        with blaming(path, always=True):
            if path.exists():
                shutil.copymode(path, draft)
            draft.replace(path.resolve())


@contextmanager
def blaming(name: StrPath, always: bool = False) -> Iterator[None]:
    """Give a file name to the system errors that lack one, as failed writes do."""
    try:
        yield
    except OSError as error:
        if error.errno is not None and (always or error.filename is None):
            error.filename = os.fspath(name)
        raise


def staging_directory(final: Path) -> AbstractContextManager[Path]:
    """A hidden directory from which things can be renamed to `final`."""
    target = Path(os.path.realpath(final))
    if not target.parent.is_dir():
        raise DataError(f"{final}: cannot be written, as there is no directory {target.parent}")
    return _work_directory(target.parent, f".{target.name[:32]}.unfinished", final)


@contextmanager
def scratch_directory(tmp_dir: StrPath | None = None) -> Iterator[Path]:
    """A directory under `tmp_dir` (default: $TMPDIR) that is removed however the block ends."""
    parent = Path(tempfile.gettempdir() if tmp_dir is None else tmp_dir)
    if not parent.is_dir():
        raise DataError(f"{parent}: no such directory for scratch files; choose one with --tmp-dir")
    with _work_directory(parent, "wheelermap-scratch", parent) as scratch, blaming(scratch):
        yield scratch


@contextmanager
def _work_directory(parent: Path, stem: str, shown_as: Path) -> Iterator[Path]:
    # A lock tells a live run from a killed one, but a network file system may keep it to one host.
    prefix = f"{stem}.{os.uname().nodename}."
    _remove_abandoned(parent, prefix)
    with blaming(shown_as, always=True):
        directory = Path(tempfile.mkdtemp(prefix=prefix, dir=parent))
    try:
        with _locked(directory):
            yield directory
    finally:
        shutil.rmtree(directory, ignore_errors=True)


@contextmanager
def _locked(directory: Path) -> Iterator[bool]:
    """Try to lock, and say whether that worked. The lock dies with the process."""
    descriptor = os.open(directory, os.O_RDONLY | os.O_DIRECTORY | os.O_NOFOLLOW)
    try:
        held = False
        with suppress(OSError):
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            held = True
        yield held
    finally:
        os.close(descriptor)


def _remove_abandoned(parent: Path, prefix: str) -> None:
    """Free the disk that killed runs took."""
    try:
        leftovers = [entry for entry in parent.iterdir() if entry.name.startswith(prefix)]
    except OSError:
        return
    for leftover in leftovers:
        with suppress(OSError):
            # An empty one may belong to a run that is about to lock it.
            if any(leftover.iterdir()):
                with _locked(leftover) as abandoned:
                    if abandoned:
                        shutil.rmtree(leftover)
