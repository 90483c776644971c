"""`WheelerMap.query`: the rows of `wheelermap query` as batches of arrays."""

import os
from collections.abc import Callable, Generator, Iterable, Iterator
from dataclasses import fields
from itertools import chain, islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.answers.seed_table import table_of
from wheelermap_cli.core.arguments import file_name, letters, positive
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.output._tables import decoded, spell
from wheelermap_cli.output.formats import ResultFormat
from wheelermap_cli.output.streaming import results_in_order
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.output.tables import Texts, as_arrays
from wheelermap_cli.query.options import NO_MAPQ, AnswerOptions, ReportOptions, SeedOptions
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.reads.reader import BATCH_BASES, DENSE_BATCH_BASES, read_batches
from wheelermap_cli.shards.seed_query import warn_of_unused
from wheelermap_cli.shards.substrings import Tag

Batch = dict[str, NDArray[Any]]
Reads = StrPath | Iterable[os.PathLike[str]] | Iterable[str | bytes]

_NUMBERS = {*(field.name for field in fields(SeedOptions)), "top_k", "min_freq", "gaps", "threads"}
_FILES = {"intervals", "dictionary", "annotate", "reference"}
_TEXTS = {"tag", "paths", "feature_type", "onto"}
_FLAGS = {"counts", "summary", "paired"}
_REPORTED = ("counts", "top_k", "min_freq", "summary", "tag", "paths")
_LEAST_READ_COST = 16  # so that a batch of empty reads is bounded too


def query_batches(
    source: Source,
    note_work: Callable[[int], None],
    tag_of: Callable[[int], Tag] | None,
    reads: Reads,
    options: dict[str, Any],
) -> Iterator[Batch]:
    """Bad options are refused at once. The reads are read as the batches are drawn."""
    given = {name: _checked(name, value) for name, value in options.items() if value is not None}
    seeding, answers = SeedOptions.taken_from(given), AnswerOptions.taken_from(given)
    report = ReportOptions(**{name: given.pop(name) for name in _REPORTED if name in given})
    answers.check(report)
    intervals = Intervals.read(given.pop("intervals")) if "intervals" in given else None
    name, result_format = source.indexes[0].name, ResultFormat(report, NO_MAPQ)
    table = table_of(name, source, seeding, intervals, result_format, answers, RunSummary())
    is_dense = seeding.kmer is not None or report.visits_occurrences
    batches, are_named = _batches(reads, DENSE_BATCH_BASES if is_dense else BATCH_BASES, given)
    tag_of = None if report.tag else tag_of

    def work(batch: ReadBatch) -> Iterator[Batch]:
        for columns in map(as_arrays, table.tables(batch, spells_tags=tag_of is None)):
            if are_named:
                columns["read"] = decoded(Texts.of(batch.names).take(columns["read"]))
            else:
                columns["read"] += batch.first_number
            if tag_of is not None and "tag" in columns:
                numbers, places = np.unique(columns["tag"], return_inverse=True)
                columns["tag"] = np.array(list(map(tag_of, numbers.tolist())), object)[places]
            if len(columns["read"]):
                yield columns

    def drawn() -> Iterator[Batch]:
        with results_in_order(note_work, batches, work, given.get("threads", 1)) as results:
            yield from results
        warn_of_unused(intervals)

    return drawn()


def _checked(name: str, value: Any) -> Any:
    if name in _NUMBERS:
        return positive(name, value)
    if name in _FILES:
        return file_name(name, value)
    if name in _FLAGS:
        return bool(value)
    if name not in _TEXTS:
        known = ", ".join(sorted(_NUMBERS | _FILES | _TEXTS | _FLAGS))
        raise ValueError(f"query has no option {name}; it takes {known}")
    texts = tuple(value) if name == "onto" and isinstance(value, list | tuple) else (value,)
    if not all(isinstance(text, str) for text in texts):
        raise ValueError(f"{name} must be a string, not {value!r}")
    return texts if name == "onto" else value


def _batches(
    reads: Reads, batch_bases: int, reading: dict[str, Any]
) -> tuple[Generator[ReadBatch, None, None], bool]:
    """And whether they come from files. In a list, only a path object is a file."""
    if isinstance(reads, str | os.PathLike):
        return read_batches([reads], batch_bases=batch_bases, **reading), True
    if isinstance(reads, bytes) or not isinstance(reads, Iterable):
        raise ValueError(f"reads must be a file or many sequences, not {type(reads).__name__}")
    items: Iterator[Any] = iter(reads)
    items = chain(first := list(islice(items, 1)), items)
    if first and isinstance(first[0], os.PathLike):
        files = [file_name("a file of reads", item) for item in items]
        return read_batches(files, batch_bases=batch_bases, **reading), True
    if reading.get("paired") or "reference" in reading:
        raise ValueError("paired and reference are for files of reads, not for sequences")
    return _numbered(items, batch_bases), False


def _numbered(
    sequences: Iterator[str | bytes], batch_bases: int
) -> Generator[ReadBatch, None, None]:
    count = 0
    while True:
        held, room = [], batch_bases
        for sequence in sequences:
            held.append(sequence := letters("a read", sequence))
            if (room := room - len(sequence) - _LEAST_READ_COST) <= 0:
                break
        if not held:
            return
        names = spell([np.arange(count, count + len(held))], len(held))
        yield ReadBatch(names, ByteStrings.of(held), count)
        count += len(held)
