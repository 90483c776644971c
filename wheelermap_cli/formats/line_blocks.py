"""A text file in large pieces that split no line."""

from collections.abc import Iterator

from wheelermap_cli.formats.source import Source
from wheelermap_cli.progress import progress_bar

BLOCK_SIZE = 1 << 20


def line_blocks(source: Source) -> Iterator[bytes]:
    """Every block ends in a newline, except a last line without one, which comes alone."""
    pending: list[bytes] = []
    with progress_bar(f"reading {source.name}", unit="B") as progress:
        while block := source.read(BLOCK_SIZE):
            progress.update(len(block))
            end = block.rfind(b"\n") + 1
            if end:
                whole, pending = b"".join([*pending, block[:end]]), []
                yield whole
            pending.append(block[end:])
        if last := b"".join(pending):
            yield last
