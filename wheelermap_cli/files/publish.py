"""Outputs that appear whole or not at all, and work directories that clean up after themselves."""

import errno
import fcntl
import functools
import os
import shutil
import sys
import tempfile
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from pathlib import Path
from typing import BinaryIO
from zlib import crc32

from wheelermap_cli.core.progress import log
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
        name = "standard output" if path is None or _is_standard_output(path) else os.fspath(path)
        output = Output(file, named or (pack_bgzf if always_compress else None), name)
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


def _is_standard_output(path: StrPath) -> bool:
    return os.fspath(path) in ("-", "/dev/stdout")


def _open_plain(path: StrPath | None) -> AbstractContextManager[BinaryIO]:
    if path is None or _is_standard_output(path):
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


@contextmanager
def staging_directory(final: Path) -> Iterator[Path]:
    """A hidden directory from which things can be renamed to `final`, which it claims."""
    target = Path(os.path.realpath(final))
    if not target.parent.is_dir():
        raise DataError(f"{final}: cannot be written, as there is no directory {target.parent}")
    if not os.access(target.parent, os.W_OK | os.X_OK):
        inside = "; give a name inside it" if target.is_dir() else ""
        raise DataError(
            f"{final}: is put together in {target.parent}, where permission to write is "
            f"denied{inside}"
        )
    stem = f".{target.name[:32]}.unfinished"
    with claiming(target, final), _work_directory(target.parent, stem, final) as staging:
        yield staging


@contextmanager
def claiming(target: Path, shown_as: StrPath) -> Iterator[None]:
    """Keep other runs from writing `target`, as far as the file system has locks."""
    lock = target.with_name(f".{target.name[:32]}.{crc32(os.fsencode(target.name)):08x}.lock")
    try:
        descriptor = _hold(lock)
    except BlockingIOError:
        cause = "another run is writing it; wait for that one, or choose another name"
        raise DataError(f"{shown_as}: {cause}") from None
    try:
        yield
    finally:
        with suppress(OSError):
            lock.unlink()
        if descriptor is not None:
            os.close(descriptor)


def _hold(lock: Path) -> int | None:
    """None if it cannot be locked at all. The lock dies with the process."""
    while True:
        try:
            access = os.O_RDWR if os.access(lock, os.W_OK) or not lock.exists() else os.O_RDONLY
            descriptor = os.open(lock, access | os.O_CREAT | os.O_NOFOLLOW, 0o666)
        except OSError:
            return None
        try:
            fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
            if os.path.samestat(os.fstat(descriptor), lock.stat()):
                return descriptor
        except FileNotFoundError:  # its last holder has just removed it
            pass
        except OSError as error:
            os.close(descriptor)
            if isinstance(error, BlockingIOError):
                raise
            return None
        os.close(descriptor)


def warn_if_short_of_room(scratch: Path, needed: int) -> None:
    """`scratch` is from `scratch_directory`. A quota does not show here."""
    with suppress(OSError):
        if (free := shutil.disk_usage(scratch).free) < needed:
            log.warning(
                f"{scratch.parent}: has {free / 2**30:.2f} GiB free, and the scratch files may "
                f"need {needed / 2**30:.2f} GiB; choose a larger disk with --tmp-dir"
            )


def scratch_parent(tmp_dir: StrPath | None) -> Path:
    """`tmp_dir`, or else $TMPDIR if that can be used, or else the system's default."""
    if tmp_dir is None:
        parent = Path(tempfile.gettempdir())
        if wanted := os.environ.get("TMPDIR"):
            _warn_if_unusable(wanted, parent)
        return parent
    if not Path(tmp_dir).is_dir():
        raise DataError(
            f"{tmp_dir}: no such directory for scratch files; choose one with --tmp-dir"
        )
    return Path(tmp_dir)


@functools.cache  # once is enough
def _warn_if_unusable(wanted: str, taken: Path) -> None:
    if taken != Path(os.path.abspath(wanted)):  # noqa: PTH100, as tempfile does
        cause = "cannot be written" if os.path.isdir(wanted) else "is no directory"  # noqa: PTH112
        log.warning(f"$TMPDIR ({wanted}) {cause}, so scratch files go to {taken}")


@contextmanager
def scratch_directory(tmp_dir: StrPath | None = None) -> Iterator[Path]:
    """A directory under `scratch_parent` that is removed however the block ends."""
    parent = scratch_parent(tmp_dir)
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
