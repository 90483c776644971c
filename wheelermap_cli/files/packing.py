"""Compresses output in pieces that stand alone, so that any thread may compress any piece."""

import os
import sys
from collections.abc import Callable
from functools import cache
from types import ModuleType
from typing import BinaryIO

import deflate

Text = bytes | bytearray | memoryview
Pack = Callable[[Text], bytes]

BGZF_END = bytes.fromhex("1f8b08040000000000ff0600424302001b0003000000000000000000")

_BGZF_START = BGZF_END[:16]  # a gzip header, up to the size of the block
_BGZF_TEXT = 0xFF00  # fits in a block of 64 KiB even if it does not shrink
_GZIP_HEADER_SIZE = 10
_GATHERED = 1 << 20  # small writes are compressed together


@cache
def zstd_module() -> ModuleType:
    if sys.version_info >= (3, 14):
        from compression import zstd
    else:
        from backports import zstd
    return zstd


def pack_bgzf(text: Text) -> bytes:
    """Gzip members of at most 64 KiB that state their size, so that a reader can seek."""
    view = memoryview(text).cast("B")
    parts: list[Text] = []
    for start in range(0, len(view), _BGZF_TEXT):
        # ISA-L is faster, but hashes a stack address, so its bytes depend on the thread.
        member = deflate.gzip_compress(view[start : start + _BGZF_TEXT], 1)
        body = memoryview(member)[_GZIP_HEADER_SIZE:]
        last_byte = len(_BGZF_START) + 2 + len(body) - 1
        parts += _BGZF_START, last_byte.to_bytes(2, "little"), body
    return b"".join(parts)


def _pack_zstd(text: Text) -> bytes:
    zstd = zstd_module()
    packed: bytes = zstd.compress(text, options={zstd.CompressionParameter.checksum_flag: 1})
    return packed


def _pack_bzip2(text: Text) -> bytes:
    import bz2

    return bz2.compress(text)


def _pack_xz(text: Text) -> bytes:
    import lzma

    return lzma.compress(text, preset=1)


_BY_SUFFIX: dict[str, Pack] = {
    ".gz": pack_bgzf,
    ".bgz": pack_bgzf,
    ".zst": _pack_zstd,
    ".bz2": _pack_bzip2,
    ".xz": _pack_xz,
}


def packing_named_by(path: str | os.PathLike[str]) -> Pack | None:
    return _BY_SUFFIX.get(_suffix(os.fspath(path)))


def format_suffix(path: str | os.PathLike[str]) -> str:
    """The suffix that says what a file holds: `.gaf` for `seeds.gaf` and for `seeds.gaf.zst`."""
    name = os.fspath(path)
    return _suffix(name.rpartition(".")[0] if packing_named_by(name) else name)


def _suffix(name: str) -> str:
    return os.path.splitext(name)[1].lower()  # noqa: PTH122


class Output:
    """A result being written. `write(text)` equals `write_packed(pack(text))`, once unpacked.

    Only `pack` is for worker threads. Compressed output stays one byte behind until `finish`, so
    that the reader of a pipe sees a failure as a cut.
    """

    def __init__(self, file: BinaryIO, pack: Pack | None, name: str | None = None) -> None:
        self._file, self._pack, self._name = file, pack, name
        self._gathered = bytearray()
        self._held_back = b""

    def pack(self, text: Text) -> Text:
        return self._pack(text) if self._pack and len(text) else text

    def write(self, text: Text) -> None:
        if not self._pack:
            self._call(self._file.write, text)
            return
        self._gathered.extend(text)
        if len(self._gathered) >= _GATHERED:
            self._write_gathered()

    def write_packed(self, packed: Text) -> None:
        if self._pack:
            self._write_gathered()
            self._write_behind(packed)
        else:
            self._call(self._file.write, packed)

    def flush(self) -> None:
        self._write_gathered()
        self._call(self._file.flush)

    def isatty(self) -> bool:
        return self._file.isatty()

    def finish(self) -> None:
        self._write_gathered()
        if self._pack is pack_bgzf or not self._held_back:
            self._write_behind(self._empty_member())
        self._call(self._file.write, self._held_back)

    def abandon(self) -> None:
        """Leave a cut member even if nothing was written: some tools take no bytes for no rows."""
        if not self._held_back:
            self._write_behind(self._empty_member())

    def _call(self, method: Callable[..., object], *arguments: Text) -> None:
        """A failure names this file, though the block of another output may enclose the call."""
        try:
            method(*arguments)
        except OSError as error:
            error.filename = error.filename or self._name
            raise

    def _empty_member(self) -> bytes:
        return (self._pack(b"") or BGZF_END) if self._pack else b""

    def _write_gathered(self) -> None:
        gathered, self._gathered = self._gathered, bytearray()
        self._write_behind(self.pack(gathered))

    def _write_behind(self, packed: Text) -> None:
        if len(packed):
            self._call(self._file.write, self._held_back)
            self._call(self._file.write, memoryview(packed)[:-1])
            self._held_back = bytes(packed[-1:])
