"""The header of a SAM, BAM or CRAM file, by a look ahead that leaves the file unread."""

import re

from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

_BAM_TEXT = 8  # where it starts, after the magic and its size
_SAM_RECORD = re.compile(rb"^[^@\s]", re.MULTILINE)


def header_lines(source: Source, kind: str, line_type: bytes) -> list[bytes]:
    """Those of one type, such as @RG. A damaged header is left for the reading to find."""
    lines = (line.strip() for line in _header_text(source, kind).split(b"\n"))
    return [line for line in lines if line.startswith(line_type + b"\t")]


def header_fields(line: bytes) -> dict[bytes, bytes]:
    return {field[:2]: field[3:] for field in line.split(b"\t")[1:]}


def _header_text(source: Source, kind: str) -> bytes:
    if kind == sniff.CRAM:
        from wheelermap_cli.reads.cram import cram_header  # pysam is slow to import

        return cram_header(source)
    if kind == sniff.BAM:
        size = int.from_bytes(source.head[4:_BAM_TEXT], "little")
        return bytes(source.peek(_BAM_TEXT + size)[_BAM_TEXT:]).partition(b"\0")[0]
    size = sniff.HEAD_SIZE
    while not (record := _SAM_RECORD.search(text := source.peek(size))) and len(text) == size:
        size *= 4
    return bytes(text[: record.start()] if record else text)
