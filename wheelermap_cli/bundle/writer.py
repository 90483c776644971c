"""Writing a bundle out of sight, and publishing it when it is whole."""

import os
import shutil
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
from isal.isal_zlib import crc32
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.bundle import layout, zarr_metadata
from wheelermap_cli.bundle.layout import ArrayEntry, BundleKind, Json, Manifest
from wheelermap_cli.core._file_map import map_file
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath, blaming, flush_to_disk, staging_directory


class BundleWriter:
    """Takes one-dimensional arrays of plain numbers. A `/` in a name makes a zarr group."""

    def __init__(self, directory: Path, final: Path) -> None:
        self.attributes: Json = {}
        self._directory = directory
        self._final = final
        self._arrays: dict[str, ArrayEntry] = {}

    def write(self, name: str, array: NDArray[Any]) -> None:
        self.write_chunks(name, array.dtype, [array])

    def write_chunks(self, name: str, dtype: DTypeLike, chunks: Iterable[NDArray[Any]]) -> None:
        """Write an array that is never in memory whole. The chunks are cast to `dtype`."""
        stored = np.dtype(dtype).newbyteorder("<")
        if stored.kind not in "biuf":
            raise TypeError(f"{name}: a bundle holds plain numbers, not {stored}")
        self._check_name(name)
        path = self._chunk_path(name)
        size = checksum = 0
        with blaming(self._final, always=True):
            path.parent.mkdir(parents=True)
        for block in _page_blocks(_bytes_of(chunk, stored, name) for chunk in chunks):
            with blaming(self._final, always=True), path.open("ab") as file:
                file.write(block)
            checksum = crc32(block, checksum)
            size += len(block)
        if not size:
            path.parent.rmdir()
        self._arrays[name] = ArrayEntry(stored.name, size // stored.itemsize, checksum)

    def array(self, name: str) -> NDArray[Any]:
        """One that has been written, mapped into memory."""
        entry = self._arrays[name]
        if not entry.length:
            return np.empty(0, entry.numpy_dtype)
        with blaming(self._final, always=True), self._chunk_path(name).open("rb") as file:
            return map_file(file.fileno(), entry.size).view(entry.numpy_dtype)

    def _chunk_path(self, name: str) -> Path:
        return self._directory / name / layout.CHUNK

    def _check_name(self, name: str) -> None:
        for other in list(self._arrays):
            if f"{name}/".startswith(f"{other}/") or other.startswith(f"{name}/"):
                raise ValueError(f"the array {name} clashes with {other}")

    def _write_metadata(self, kind: BundleKind) -> None:
        attributes = layout.root_attributes(Manifest(kind, self.attributes, self._arrays))
        documents = zarr_metadata.make_documents(self._arrays, attributes)
        # The root comes last: without it, nothing takes the directory for a bundle.
        for name in sorted(documents, key=lambda name: name == layout.METADATA):
            (self._directory / name).write_bytes(documents[name])


def _bytes_of(chunk: NDArray[Any], stored: np.dtype[Any], name: str) -> memoryview:
    if chunk.ndim != 1:
        raise TypeError(f"{name}: a bundle holds arrays of one dimension")
    return np.ascontiguousarray(chunk, stored).view(np.uint8).data


def _page_blocks(pieces: Iterable[memoryview]) -> Iterator[memoryview]:
    """The same bytes, cut at huge pages: the system caches a file in the sizes it was given."""
    begun = bytearray()
    for piece in pieces:
        missing = -len(begun) % layout.HUGE_PAGE
        begun += piece[:missing]
        if len(begun) == layout.HUGE_PAGE:
            yield memoryview(begun)
            begun = bytearray()
        rest = piece[missing:]
        if whole := len(rest) - len(rest) % layout.HUGE_PAGE:
            yield rest[:whole]
        begun += rest[whole:]
    if begun:
        yield memoryview(begun)


@contextmanager
def create_bundle(path: StrPath, kind: BundleKind, force: bool = False) -> Iterator[BundleWriter]:
    """Check the path now, and put the bundle there if the block ends without an error."""
    if os.fspath(path) == "-":
        raise OptionError("a bundle is a directory and cannot go to standard output")
    final = Path(path)
    _check_replaceable(final, force)
    with staging_directory(final) as staging:
        draft = staging / "new"
        with blaming(final, always=True):
            draft.mkdir()
        writer = BundleWriter(draft, final)
        yield writer
        _check_replaceable(final, force)  # hours may have passed
        with blaming(final, always=True):
            writer._write_metadata(kind)
            # This may take long, so it comes before an old bundle gives way.
            for written in [*draft.rglob("*"), draft]:
                flush_to_disk(written)
            _move_into_place(draft, final.resolve(), staging / "old", force)


def _check_replaceable(path: Path, force: bool) -> None:
    if not path.exists():
        return
    if path.is_dir() and not any(path.iterdir()):
        # The bundle takes the folder's place, which these two cannot give up.
        if path.resolve().is_mount() or path.samefile(Path()):
            raise DataError(
                f"{path}: is a mount point or the working directory; give -o a name inside it"
            )
        return
    if not layout.is_bundle(path):
        raise DataError(f"{path}: exists and is not a bundle, so it is never replaced; change -o")
    if not force:
        raise DataError(f"{path}: exists already; replace it with --force")


def _move_into_place(draft: Path, final: Path, retired: Path, force: bool) -> None:
    try:
        if layout.is_bundle(final):
            if not force:  # a lock may not reach other hosts
                raise DataError(f"{final}: another run has written it; replace it with --force")
            final.rename(retired)
        elif final.exists():  # an empty folder, which the rename replaces
            shutil.copymode(final, draft)
        draft.rename(final)
    except BaseException:
        if retired.exists() and not final.exists():
            retired.rename(final)
        raise
    flush_to_disk(final.parent)
    (retired / layout.METADATA).unlink(missing_ok=True)
