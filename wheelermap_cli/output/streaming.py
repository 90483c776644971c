"""Streams batches of reads through worker threads into one output."""

from collections.abc import Callable, Generator, Iterable, Iterator
from contextlib import closing, contextmanager
from typing import TypeVar

import numpy as np

from wheelermap_cli.core.memory import keep_freed_memory
from wheelermap_cli.core.progress import Progress, progress_bar
from wheelermap_cli.core.threads import ordered_chunks
from wheelermap_cli.files.packing import Output, Text
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.records import Records
from wheelermap_cli.reads.batch import ReadBatch

Item = TypeVar("Item")


@contextmanager
def counting(summary: RunSummary, reads: int) -> Iterator[Callable[[Records], None]]:
    """Gives a function that adds seeds of one batch to the summary. The reads follow at the end."""
    seeds_per_read = np.zeros(reads, np.int64)

    def count(seeds: Records) -> None:
        seeds_per_read[:] += np.bincount(seeds["read"], minlength=reads)
        summary.add_seeds(seeds["end"] - seeds["start"], seeds["n_tags"])

    yield count
    summary.add_reads(seeds_per_read)


def stream(
    note_work: Callable[[int], None],
    batches: Iterable[ReadBatch],
    text_of: Callable[[ReadBatch], Iterable[Text]],
    header: bytes,
    output: Output,
    threads: int,
    activity: str = "seeding",
) -> None:
    keep_freed_memory()
    with progress_bar(activity, unit="reads") as bar:
        write_in_order(_noted(batches, note_work, bar), text_of, header, output, threads)


@contextmanager
def results_in_order(
    note_work: Callable[[int], None],
    batches: Generator[ReadBatch, None, None],
    work: Callable[[ReadBatch], Iterable[Item]],
    threads: int,
) -> Iterator[Iterator[Item]]:
    """As `stream`, for results that are not one stream of text. It closes the batches."""
    with (
        closing(batches),
        progress_bar("seeding", unit="reads") as bar,
        ordered_chunks(work, _noted(batches, note_work, bar), threads) as results,
    ):
        yield results


def _noted(
    batches: Iterable[ReadBatch], note_work: Callable[[int], None], bar: Progress
) -> Iterator[ReadBatch]:
    for batch in batches:
        note_work(len(batch.sequences.data))
        bar.update(len(batch))
        yield batch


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
