"""A text file in large pieces that split no line."""

import re
from collections.abc import Iterator

from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.sniff import BYTE_ORDER_MARK
from wheelermap_cli.files.source import ZERO_BYTES, Source

BLOCK_SIZE = 1 << 20

_INNER_CARRIAGE_RETURN = re.compile(rb"\r[ \t]*\S")


def blocks(source: Source) -> Iterator[bytes]:
    with progress_bar(f"reading {source.name}", unit="B") as progress:
        while block := source.read(BLOCK_SIZE):
            progress.update(len(block))
            yield block


def line_blocks(source: Source) -> Iterator[bytes]:
    """Every block ends in a newline, except a last line without one, which comes alone.

    Refuses what would hide lines from a reader that ignores the rest of a line.
    """
    pending: list[bytes] = []
    first_line = 1

    def refusal(text: bytes, offset: int, cause: str) -> DataError:
        line = first_line + text.count(b"\n", 0, offset)
        return DataError(f"{source.name}: line {line}: {cause}")

    def take_pending() -> bytes:
        text = b"".join(pending)
        pending.clear()
        if b"\r" in text and (found := _INNER_CARRIAGE_RETURN.search(text)):
            remedy = "if those end its lines, convert them with tr '\\r' '\\n'"
            raise refusal(text, found.start(), f"has a carriage return inside; {remedy}")
        # Files joined by `cat` bring their marks along. One byte is much faster to look for.
        if BYTE_ORDER_MARK[0] in text:
            return text.removeprefix(BYTE_ORDER_MARK).replace(b"\n" + BYTE_ORDER_MARK, b"\n")
        return text

    for block in blocks(source):
        if (zero := block.find(0)) >= 0:
            raise refusal(block, zero, ZERO_BYTES)
        if end := block.rfind(b"\n") + 1:
            pending.append(block[:end])
            yield take_pending()
            first_line += block.count(b"\n")
        pending.append(block[end:])
    if last := take_pending():
        yield last
