"""Streams the parts of all shards into the result that one index of the whole graph gives."""

from collections.abc import Iterator

from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.files.packing import Output
from wheelermap_cli.output._lines import ReadColumns, StoredColumns
from wheelermap_cli.output.formats import ResultFormat, Text
from wheelermap_cli.output.streaming import counting, write_in_order
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.records import Records
from wheelermap_cli.shards._pool import Pool
from wheelermap_cli.shards.part_set import common_reads
from wheelermap_cli.shards.reader import PartReader

Pooled = tuple[ReadColumns, Records, Records, StoredColumns]


def merge_parts(
    parts: list[PartReader],
    output: Output,
    *,
    header: bool,
    threads: int,
    summary: RunSummary,
) -> None:
    """`parts` are those of `open_parts`. Workers format and compress; this thread pools."""
    result_format = ResultFormat(parts[0].request.report, parts[0].request.mapq)

    def text_of(pooled: Pooled) -> Iterator[Text]:
        reads, seeds, rows, columns = pooled
        return result_format.lines(reads, seeds, [rows], columns)

    first_line = result_format.header if header else b""
    write_in_order(_pooled(parts, summary), text_of, first_line, output, threads)


def _pooled(parts: list[PartReader], summary: RunSummary) -> Iterator[Pooled]:
    with progress_bar("merging", unit="reads") as bar:
        for reads in common_reads(parts):
            pool = Pool(
                [part.blocks(reads.starts) for part in parts], parts[0].request, reads.starts
            )
            columns = ReadColumns(reads.names, reads.starts)
            with counting(summary, len(reads.names)) as count:
                while not pool.finished:
                    seeds, rows, text, text_starts = pool.take(CHUNK)
                    count(seeds)
                    yield columns, seeds, rows, StoredColumns(text, text_starts)
            bar.update(len(reads.names))
