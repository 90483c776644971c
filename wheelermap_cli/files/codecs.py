"""The compressions that we read: how a member of each starts, and what unpacks it."""

import re
from collections.abc import Callable
from dataclasses import dataclass
from typing import Protocol, cast

from isal import igzip_lib

from wheelermap_cli.files.packing import zstd_module
from wheelermap_cli.files.stream import Bytes

TRIAL_SIZE = 1 << 17  # bytes that unpack this far without a fault are no accident
GZIP_FAULT = cast("type[Exception]", igzip_lib.IsalError)  # its stub calls it an instance

_TRIAL_OUTPUT = 1 << 20
_LONGEST_ZSTD_WINDOW = 31  # 2 GiB, as `zstd --long=31` writes; the library's own limit is 27


class Decompressor(Protocol):
    @property
    def eof(self) -> bool: ...
    @property
    def needs_input(self) -> bool: ...
    @property
    def unused_data(self) -> bytes: ...
    def decompress(self, data: Bytes, max_length: int) -> bytes: ...


Started = tuple[Decompressor, type[Exception]]  # and what it raises on corrupt data


@dataclass(frozen=True)
class Codec:
    name: str
    magic: re.Pattern[bytes]
    usual_start: bytes
    start: Callable[[], Started]

    def unpacks(self, packed: Bytes) -> bool:
        """Whether the bytes are a member that holds something, as far as a trial can tell."""
        member, fault = self.start()
        try:
            text = member.decompress(packed, _TRIAL_OUTPUT)
        except fault:
            return False
        return bool(text) and (member.eof or len(packed) >= TRIAL_SIZE or len(text) > TRIAL_SIZE)


def _start_gzip() -> Started:
    return igzip_lib.IgzipDecompressor(igzip_lib.DECOMP_GZIP), GZIP_FAULT


def _start_bzip2() -> Started:
    import bz2

    return bz2.BZ2Decompressor(), OSError


def _start_xz() -> Started:
    import lzma

    return lzma.LZMADecompressor(), lzma.LZMAError


def _start_zstd() -> Started:
    zstd = zstd_module()
    options = {zstd.DecompressionParameter.window_log_max: _LONGEST_ZSTD_WINDOW}
    return zstd.ZstdDecompressor(options=options), zstd.ZstdError


GZIP = Codec("gzip", re.compile(rb"\x1f\x8b"), b"\x1f\x8b\x08", _start_gzip)
CODECS = [
    GZIP,
    Codec("bzip2", re.compile(rb"BZh[1-9]"), b"BZh91AY&SY", _start_bzip2),
    Codec("xz", re.compile(rb"\xfd7zXZ\0"), b"\xfd7zXZ\0", _start_xz),
    # A frame of data, or one to be skipped.
    Codec("zstd", re.compile(rb"\x28\xb5\x2f\xfd|[P-_]\x2a\x4d\x18"), b"(\xb5/\xfd", _start_zstd),
]
LONGEST_MAGIC = 6
