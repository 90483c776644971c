"""Judges the bytes after a compressed member that do not start another.

Some files end in an index or a note, which may be ignored. A damaged member may not.
"""

import re
from collections.abc import Iterator

from wheelermap_cli.files.codecs import CODECS, GZIP, TRIAL_SIZE, Codec
from wheelermap_cli.files.stream import Stream

_PLAIN_GZIP_HEADER = b"\x1f\x8b\x08" + bytes(7)
_BGZF_HEADER_SIZE = 18
_GZIP_START = re.compile(rb"\x1f\x8b\x08[\0-\x1f]")


def is_damaged_member(start: bytes, codec: Codec) -> bool:
    """Whether the first bytes are mostly right, or putting them right makes a member."""
    usual = codec.usual_start
    right = sum(found == wanted for found, wanted in zip(start, usual, strict=False))
    return 2 * right >= min(len(start), len(usual)) or any(
        map(codec.unpacks, _repairs(start, codec))
    )


def _repairs(start: bytes, codec: Codec) -> Iterator[bytes]:
    yield codec.usual_start + start[len(codec.usual_start) :]
    if codec is GZIP:
        after_name = start.find(0, len(_PLAIN_GZIP_HEADER)) + 1
        for header_size in (len(_PLAIN_GZIP_HEADER), _BGZF_HEADER_SIZE, after_name):
            yield _PLAIN_GZIP_HEADER + start[header_size:]


def size_unless_members(rest: Stream) -> int | None:
    """The size of the rest of the stream, or None if a member of any compression lies in it."""
    size = 0
    while block := rest.read(8 * TRIAL_SIZE):
        size += len(block)
        window = block + rest.peek(2 * TRIAL_SIZE)
        if any(codec.magic.search(window) for codec in CODECS if codec is not GZIP):
            return None
        # The start of gzip is short enough to occur by chance.
        for found in _GZIP_START.finditer(window):
            if GZIP.unpacks(memoryview(window)[found.start() :][:TRIAL_SIZE]):
                return None
    return size
