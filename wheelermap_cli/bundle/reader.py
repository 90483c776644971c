"""Opening a bundle, mapping or loading its arrays, and checking them."""

import mmap
import os
import weakref
from contextlib import suppress
from io import FileIO
from pathlib import Path
from typing import Any

import numpy as np
from isal.isal_zlib import crc32
from numpy.typing import NDArray

from wheelermap_cli.bundle import layout, zarr_metadata
from wheelermap_cli.bundle.layout import BundleKind
from wheelermap_cli.core._file_map import map_file
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath, blaming
from wheelermap_cli.files.sniff import describe_file

_BLOCK = 1 << 20  # small enough to be still in the cache when it is checksummed
_FAULTS_SHOWN = 5
_HUGE_PAGES = getattr(mmap, "MADV_HUGEPAGE", mmap.MADV_NORMAL)  # not every system has them
_REMEDIES = {
    "index": "make one with `wheelermap build`",
    "tags": "make one with `wheelermap extract-tags`",
}


class Bundle:
    """A read-only bundle whose arrays are all present and of the right size."""

    def __init__(self, path: Path, in_memory: bool) -> None:
        self.path = path
        self._in_memory = in_memory
        # Files are opened through the directory, so that --force cannot mix two bundles in one run.
        self._directory = os.open(path, os.O_RDONLY | os.O_DIRECTORY)
        weakref.finalize(self, os.close, self._directory)
        try:
            root = self._read(layout.METADATA)
        except FileNotFoundError:
            raise DataError(
                f"{path}: a directory, but not a bundle: it has no {layout.METADATA}"
            ) from None
        self.kind, self.attributes, self._entries, self.version = layout.parse_root(root, path)
        self.sizes = {name: entry.size for name, entry in self._entries.items()}
        self._arrays: dict[str, NDArray[Any]] = {}
        self._refuse([self._size_fault(name) for name in self._entries])

    @property
    def needs_conversion(self) -> bool:
        return self.kind == "index" and self.version < layout.OLDEST_DIRECT_VERSION

    def array(self, name: str) -> NDArray[Any]:
        """A read-only array that starts on a page boundary."""
        if name not in self._entries:
            raise layout.damaged(self.path, f"it lists no array {name}")
        if name not in self._arrays:
            self._refuse([self._size_fault(name)])
            if not self.sizes[name]:
                data = _anonymous_memory(0)
            else:
                data = self._load(name) if self._in_memory else self._map(name)
            data.flags.writeable = False
            self._arrays[name] = data.view(self._entries[name].numpy_dtype)
        return self._arrays[name]

    def hold_all(self) -> None:
        """Map or load every array now, so that the run can end even if the files are replaced."""
        for name in self._entries:
            self.array(name)

    def verify(self) -> None:
        """Read every byte, and raise a DataError that names what is damaged."""
        block = np.empty(_BLOCK, np.uint8)
        faults = [self._checksum_fault(name, block) for name in self._entries if self.sizes[name]]
        nodes = [*zarr_metadata.group_names(self._entries), *self._entries]
        metadata_faults = [self._metadata_fault(name) for name in nodes]
        is_retired = not os.access(layout.METADATA, os.F_OK, dir_fd=self._directory)
        self._refuse(faults if is_retired else faults + metadata_faults)

    def _open(self, name: str) -> FileIO:
        with blaming(self.path / name, always=True):
            return FileIO(os.open(name, os.O_RDONLY, dir_fd=self._directory))

    def _read(self, name: str) -> bytes:
        with self._open(name) as file:
            return file.readall()

    def _map(self, name: str) -> NDArray[np.uint8]:
        with self._open(f"{name}/{layout.CHUNK}") as file, blaming(self.path):
            return map_file(file.fileno(), self.sizes[name], advice=_HUGE_PAGES)

    def _load(self, name: str) -> NDArray[np.uint8]:
        data = _anonymous_memory(self.sizes[name])
        self._refuse([self._checksum_fault(name, data)])
        return data

    def _size_fault(self, name: str) -> str | None:
        expected = self.sizes[name]
        try:
            with blaming(self.path, always=True):
                found = os.stat(f"{name}/{layout.CHUNK}", dir_fd=self._directory).st_size
        except (FileNotFoundError, NotADirectoryError):
            return f"array {name} is missing" if expected else None
        return None if found == expected else f"array {name} has {found} bytes, not {expected}"

    def _checksum_fault(self, name: str, room: NDArray[np.uint8]) -> str | None:
        """Read an array through `room`, where it stays if it fits."""
        checksum = place = 0
        try:
            with self._open(f"{name}/{layout.CHUNK}") as file, blaming(self.path / name):
                while count := file.readinto(block := room.data[place : place + _BLOCK]):
                    checksum = crc32(block[:count], checksum)
                    place = (place + count) % len(room)
        except FileNotFoundError:
            if name not in self._arrays:
                raise
            checksum = crc32(self._arrays[name].view(np.uint8).data)  # it lives on in its mapping
        if checksum == self._entries[name].crc32:
            return None
        return f"array {name} does not match its checksum"

    def _metadata_fault(self, name: str) -> str | None:
        with suppress(FileNotFoundError):
            document = self._read(f"{name}/{layout.METADATA}")
            if zarr_metadata.describes(document, self._entries.get(name)):
                return None
        return f"{name}/{layout.METADATA} is missing or changed"

    def _refuse(self, findings: list[str | None]) -> None:
        faults = [fault for fault in findings if fault]
        if len(faults) > _FAULTS_SHOWN:
            faults[_FAULTS_SHOWN:] = [f"and {len(faults) - _FAULTS_SHOWN} more"]
        if faults:
            raise layout.damaged(self.path, "; ".join(faults))


def open_bundle(path: StrPath, kind: BundleKind | None = None, in_memory: bool = False) -> Bundle:
    """Open a bundle, of any kind unless one is given.

    With `in_memory`, arrays are read into huge pages and checksummed instead of being mapped.
    """
    path = Path(path)
    wanted = layout.KIND_NAMES[kind] if kind else "a bundle"
    remedy = f"; {_REMEDIES[kind]}" if kind else ""
    if str(path) == "-":
        raise DataError(f"standard input: cannot hold {wanted}, which is a directory")
    if not path.exists():
        raise DataError(f"{path}: no such file or directory")
    if not path.is_dir():
        seems = describe_file(path) or "a plain file"
        raise DataError(f"{path}: seems to be {seems}, not {wanted}{remedy}")
    bundle = Bundle(path, in_memory)
    if kind and bundle.kind != kind:
        raise DataError(f"{path}: is {layout.KIND_NAMES[bundle.kind]}, not {wanted}{remedy}")
    return bundle


def _anonymous_memory(size: int) -> NDArray[np.uint8]:
    alignment = layout.HUGE_PAGE if size >= layout.HUGE_PAGE else mmap.PAGESIZE
    # Private, because shared anonymous memory gets no huge pages.
    region = mmap.mmap(-1, size + alignment, flags=mmap.MAP_PRIVATE | mmap.MAP_ANONYMOUS)
    with suppress(OSError):
        region.madvise(_HUGE_PAGES)
    memory = np.frombuffer(region, np.uint8)
    return memory[-memory.ctypes.data % alignment :][:size]
