"""Outputs that appear whole or not at all, and work directories that clean up after themselves."""

import errno
import fcntl
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.packing import Output, pack_bgzf, packing_named_by

StrPath = str | os.PathLike[str]

_CANNOT_FLUSH = (errno.EINVAL, errno.ENOTSUP, errno.ENOSYS)  # what some file systems answer
_OPEN_DESCRIPTORS = ("/dev/fd/", "/dev/stderr", "/proc/")


@contextmanager
def open_output(path: StrPath | None, *, always_compress: bool = False) -> Iterator[Output]:
    """Open a result for writing, compressed as its name asks; `-` and None are standard output.

    A file gets its name only if the block ends without an error. `always_compress` gives BGZF
    where the name asks for nothing.
    """
    named = None if path is None else packing_named_by(path)
    with _open_plain(path) as file:
        output = Output(file, named or (pack_bgzf if always_compress else None))
        try:
            yield output
        except BaseException:
            if named:
                with suppress(OSError):
                    output.abandon()
            raise
        output.finish()


def rename_durably(draft: Path, final: Path) -> None:
    """Rename a file or directory, so that not even a power cut leaves the name on a part of it."""
    for folder, _, files in os.walk(draft):
        for name in files:
            flush_to_disk(Path(folder, name))
        flush_to_disk(Path(folder))
    if not draft.is_dir():
        flush_to_disk(draft)
    draft.replace(final)
    flush_to_disk(final.parent)


def flush_to_disk(path: Path) -> None:
    """A file's bytes, or a directory's names. Raises the write errors that were deferred."""
    try:
        descriptor = os.open(path, os.O_RDONLY)
    except PermissionError:  # a drop box, or a mode copied from a write-only file
        return
    try:
        os.fsync(descriptor)
    except OSError as error:
        if error.errno not in _CANNOT_FLUSH:
            raise
    finally:
        os.close(descriptor)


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
            rename_durably(draft, path.resolve())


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
        (scratch / "in-use").touch()  # if the run is killed, an empty one would stay for good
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
