"""Decompression in one pass, chosen by a stream's first bytes. No fault passes silently."""

import re
import struct
from functools import partial

import numpy as np
from isal import igzip

from wheelermap_cli.files.codecs import (
    CODECS,
    GZIP,
    GZIP_FAULT,
    LONGEST_MAGIC,
    TRIAL_SIZE,
    Codec,
    Started,
)
from wheelermap_cli.files.stream import Piece, Stream, ready
from wheelermap_cli.files.trailing_bytes import is_damaged_member, size_unless_members

_BGZF_HEADER = re.compile(rb"\x1f\x8b\x08\x04.{6}\x06\x00BC\x02\x00(..)", re.DOTALL)
_BGZF_HEADER_SIZE = 18
_BGZF_SMALLEST, _BGZF_LARGEST = 28, 1 << 16  # a block's bytes; the limit holds for its text too
_TEXT_SIZE = struct.Struct("<I")  # ends a block
_FIRST_HELPING = 1 << 13
_HOLE = 32  # zeros; as many before other bytes are what a failed copy leaves


class CompressionError(Exception):
    """A compressed stream is cut or corrupt."""


def decompressed(stream: Stream, warnings: list[str]) -> Stream:
    """The stream's content. Two layers, as in a gzipped BAM file, are both undone.

    What is odd but loses nothing is added to `warnings` when the end is reached.
    """
    for _ in range(2):
        start = stream.peek(LONGEST_MAGIC)
        if codec := next((codec for codec in CODECS if codec.magic.match(start)), None):
            stream = Stream(_Members(stream, codec, warnings).next_piece)
    return stream


class _Members:
    """Concatenated streams. The standard library's files drop a corrupt later one silently.

    BGZF blocks state their size, so they are only counted off here, and their pieces inflate them.
    """

    def __init__(self, packed: Stream, codec: Codec, warnings: list[str]) -> None:
        self._packed, self._codec, self._warnings = packed, codec, warnings
        self._member: Started | None = None  # None between members
        self._helping = 0
        self._first_block: bytes | None = None
        self._unended_block: memoryview | None = None  # the latest member, if it is BGZF with text

    def next_piece(self, size: int) -> Piece | None:
        texts: list[bytes] = []
        gathered = 0
        while 4 * gathered < size:
            if not self._member:
                if texts and not self._is_at_ordinary_member():
                    break
                if not self._find_member():
                    return None
                if blocks := self._bgzf_piece(size):
                    return blocks
                self._start_member()
            texts.append(self._unpack(size - gathered))
            gathered += len(texts[-1])
        return ready(b"".join(texts))

    def _is_at_ordinary_member(self) -> bool:
        start = self._packed.peek(_BGZF_HEADER_SIZE)
        return bool(self._codec.magic.match(start)) and not _BGZF_HEADER.match(start)

    def _start_member(self) -> None:
        self._member = self._codec.start()
        self._unended_block = None
        # What a member leaves unused is copied, so small members get small helpings. ISA-L must
        # see a header whole, and its extra field may be long.
        extra_field = self._packed.peek(12)[10:] if self._codec is GZIP else b""
        self._helping = _FIRST_HELPING + int.from_bytes(extra_field, "little")
        self._packed.peek(self._helping)

    def _unpack(self, size: int) -> bytes:
        assert self._member
        member, fault = self._member
        packed = memoryview(b"")
        if is_hungry := member.needs_input:
            packed = self._packed.some(self._helping)
            self._helping = max(_FIRST_HELPING, min(2 * self._helping, size // 2))
        try:
            text = member.decompress(packed, size)
        except fault as error:
            raise self._corrupt(error) from None
        if member.eof:
            self._packed.put_back(member.unused_data)
            self._member = None
        elif is_hungry and not packed and not text:
            raise CompressionError(f"the {self._codec.name} stream is cut short")
        return text

    def _bgzf_piece(self, size: int) -> Piece | None:
        """The whole blocks that come next, up to `size` bytes of text."""
        runs: list[memoryview] = []
        text_size, helping = 0, max(size, _BGZF_LARGEST)
        while text_size < size:
            window = self._packed.some(helping)
            last, end, text = _whole_blocks(window, size - text_size)
            if end:
                self._packed.put_back(window[end:])
                runs.append(window[:end])
                text_size += text
                self._unended_block = window[last:end] if any(window[end - 4 : end]) else None
                self._first_block = self._first_block or bytes(window[: _block_size(window)])
            elif not self._join_next_block(window, helping):
                break
        return partial(_inflate, runs, text_size) if runs else None

    def _join_next_block(self, start: memoryview, helping: int) -> bool:
        """Put back the start of a block that straddles two pieces, joined to its rest if it can."""
        self._packed.put_back(self._packed.some(helping))  # or `peek` would fetch a small piece
        self._packed.put_back(start)
        size = _block_size(self._packed.peek(_BGZF_HEADER_SIZE))
        return bool(size and _whole_blocks(self._packed.peek(size), 1)[1])

    def _find_member(self) -> bool:
        """Move to the start of the next member. If there is none, judge how the stream ends."""
        if self._codec.magic.match(self._packed.peek(LONGEST_MAGIC)):
            return True
        start = bytes(self._packed.peek(TRIAL_SIZE + _BGZF_HEADER_SIZE))
        if self._unended_block:
            if start:
                raise self._corrupt("other bytes follow a bgzip block that is not the last")
            self._judge_missing_end(self._unended_block)
            return False
        zeros = self._skip_padding()
        if not (after_zeros := self._packed.peek(LONGEST_MAGIC)):
            return False
        if self._codec.magic.match(after_zeros):
            return True
        if zeros >= _HOLE or is_damaged_member(start, self._codec):
            raise self._corrupt("the start of a later member is damaged")
        if (size := size_unless_members(self._packed)) is None:
            raise self._corrupt(
                "other bytes lie between its members, or they differ in compression"
            )
        self._warnings.append(
            f"ignored {zeros + size:,} other bytes after the end of the {self._codec.name} stream"
        )
        return False

    def _skip_padding(self) -> int:
        zeros = 0
        while block := bytes(self._packed.some(_FIRST_HELPING)):
            self._packed.put_back(rest := block.lstrip(b"\0"))
            zeros += len(block) - len(rest)
            if rest:
                break
        return zeros

    def _judge_missing_end(self, last_block: memoryview) -> None:
        """bcl2fastq writes no end block, so text that stops at the end of a line may be whole."""
        first, last = (
            bytes(_inflate([memoryview(block)], int.from_bytes(block[-4:], "little")))
            for block in (self._first_block or last_block, last_block)
        )
        if 0 in first or first.startswith(b"BAM\1") or not last.endswith(b"\n"):
            raise CompressionError("the bgzip or BAM stream is cut short: it lacks its end block")
        self._warnings.append(
            "lacks bgzip's end block: it was read to its end, but it may have been cut short"
        )

    def _corrupt(self, cause: object) -> CompressionError:
        return CompressionError(f"the {self._codec.name} stream is corrupt ({cause})")


def _block_size(window: memoryview, start: int = 0) -> int:
    """0 if no block starts there."""
    header = _BGZF_HEADER.match(window, start)
    return int.from_bytes(header[1], "little") + 1 if header else 0


def _whole_blocks(window: memoryview, wanted: int) -> tuple[int, int, int]:
    """Count off the first blocks until they hold the text wanted, or one is not whole and sound.

    Gives where the last of them starts and ends, and the size of all their text.
    """
    last = end = text_size = 0
    while text_size < wanted:
        size = _block_size(window, end)
        if size < _BGZF_SMALLEST or end + size > len(window):
            break
        (text,) = _TEXT_SIZE.unpack_from(window, end + size - 4)
        if text > _BGZF_LARGEST:
            break
        last, end, text_size = end, end + size, text_size + text
    return last, end, text_size


def _inflate(runs: list[memoryview], size: int) -> memoryview:
    """ISA-L's file inflates all the blocks and checks their sums in one go, without the GIL."""
    packed = Stream()
    for run in reversed(runs):
        packed.put_back(run)
    text = np.empty(size + 1, np.uint8).data  # the spare byte makes it read the last checksum
    try:
        count = igzip.IGzipFile(fileobj=packed, mode="rb").readinto(text)  # type: ignore[no-untyped-call]
    except (EOFError, igzip.BadGzipFile, GZIP_FAULT) as error:
        raise CompressionError(f"the gzip stream is corrupt ({error})") from None
    if count != size:
        raise CompressionError("the gzip stream is corrupt (a block misstates its size)")
    return text[:size]
