"""Streams the parts of all shards into the result that one index of the whole graph gives."""

from collections.abc import Iterable, Iterator

from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.files.packing import Output
from wheelermap_cli.output.formats import Text
from wheelermap_cli.output.streaming import write_in_order
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.shards.parts.part_set import common_reads
from wheelermap_cli.shards.parts.reader import PartReader
from wheelermap_cli.shards.pooling import Pooling


def merge_parts(
    parts: list[PartReader], output: Output, *, header: bool, threads: int, summary: RunSummary
) -> None:
    """`parts` are those of `open_parts`. Workers format and compress; this thread pools."""
    places = [part.places for part in parts if part.places is not None]
    pooling = Pooling(parts[0].name, parts[0].request, places, summary)
    first_line = pooling.format.header if header else b""
    write_in_order(_portions(parts, pooling), iter, first_line, output, threads)


def _portions(parts: list[PartReader], pooling: Pooling) -> Iterator[Iterable[Text]]:
    with progress_bar("merging", unit="reads") as bar:
        for reads in common_reads(parts):
            sources = [part.blocks(reads.starts) for part in parts]
            yield from pooling.pool(sources, reads.names, reads.starts)
            bar.update(len(reads.names))
