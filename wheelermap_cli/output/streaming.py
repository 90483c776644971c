"""Streams batches of reads through worker threads into one output."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from typing import TypeVar

import numpy as np

from wheelermap_cli.core.progress import progress_bar
from wheelermap_cli.core.threads import ordered_chunks
from wheelermap_cli.files.packing import Output
from wheelermap_cli.index.structures import Index
from wheelermap_cli.output._lines import ReadColumns, TagColumns
from wheelermap_cli.output._tsv import letter_lines
from wheelermap_cli.output.formats import ResultFormat, Text
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.index_file import IndexFile
from wheelermap_cli.query.matching import CHUNK, Matches
from wheelermap_cli.query.options import SeedOptions
from wheelermap_cli.query.records import Records
from wheelermap_cli.query.seeding import seed_batch
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals

Item = TypeVar("Item")

STATISTICS_HEADER = b"read\ti\tlen\tpos\trank\trun\tup\tdown\n"


def seed_text(
    batch: ReadBatch,
    *,
    index: Index,
    seeding: SeedOptions,
    intervals: Intervals | None,
    result_format: ResultFormat,
    tags: TagColumns,
    summary: RunSummary,
) -> Iterator[Text]:
    report, reads = result_format.report, ReadColumns(batch.names, batch.sequences.starts)
    matches, chunks = seed_batch(index, batch, seeding, report, intervals)
    with counting(summary, len(batch)) as count:
        for seeds in chunks:
            count(seeds)
            yield from result_format.lines(reads, seeds, matches.rows(seeds, report), tags)


@contextmanager
def counting(summary: RunSummary, reads: int) -> Iterator[Callable[[Records], None]]:
    """Gives a function that adds seeds of one batch to the summary. The reads follow at the end."""
    seeds_per_read = np.zeros(reads, np.int64)

    def count(seeds: Records) -> None:
        seeds_per_read[:] += np.bincount(seeds["read"], minlength=reads)
        summary.add_seeds(seeds["end"] - seeds["start"], seeds["n_tags"])

    yield count
    summary.add_reads(seeds_per_read)


def statistics_text(batch: ReadBatch, *, index: Index) -> Iterator[Text]:
    matches, size = Matches(index, batch.sequences, 1), len(batch.sequences.data)
    for start in range(0, size, CHUNK):
        table = matches.statistics(start, min(start + CHUNK, size))
        columns = table.view(np.int64).reshape(len(table), -1)
        yield letter_lines(ReadColumns(batch.names, batch.sequences.starts), start, columns).data


def stream(
    index_file: IndexFile,
    batches: Iterable[ReadBatch],
    text_of: Callable[[ReadBatch], Iterable[Text]],
    header: bytes,
    output: Output,
    threads: int,
) -> None:
    def counted() -> Iterator[ReadBatch]:
        for batch in batches:
            index_file.note_work(len(batch.sequences.data))
            bar.update(len(batch))
            yield batch

    with progress_bar("seeding", unit="reads") as bar:
        write_in_order(counted(), text_of, header, output, threads)


def write_in_order(
    items: Iterable[Item],
    text_of: Callable[[Item], Iterable[Text]],
    header: bytes,
    output: Output,
    threads: int,
) -> None:
    """Only reading and writing stay on this thread; even compression is the workers'."""
    with ordered_chunks(
        lambda item: map(output.pack, text_of(item)), items, threads, len
    ) as pieces:
        # Reads of the wrong kind then leave not even a header in a pipe.
        first = next(pieces, b"")
        output.write(header)
        output.write_packed(first)
        for piece in pieces:
            output.write_packed(piece)
