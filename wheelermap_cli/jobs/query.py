"""From reads to their seeds in a file: the whole graph's, or one shard's part of them."""

from collections.abc import Iterable, Sequence
from contextlib import closing

from wheelermap_cli.answers.seed_table import table_of
from wheelermap_cli.errors import OptionError
from wheelermap_cli.files.packing import Output
from wheelermap_cli.files.source import check_one_standard_input
from wheelermap_cli.output.formats import ResultFormat
from wheelermap_cli.output.results import open_results
from wheelermap_cli.output.streaming import stream
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.query.options import AnswerOptions, ReportOptions, SeedOptions
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.reads.reader import BATCH_BASES, DENSE_BATCH_BASES, read_batches
from wheelermap_cli.shards.folder import IndexSet, open_indexes
from wheelermap_cli.shards.seed_query import warn_of_omissions, warn_of_unused


def query(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    seeding: SeedOptions,
    intervals: str | None,
    report: ReportOptions,
    answers: AnswerOptions,
    mapq: int,
    is_partial: bool,
    paired: bool,
    reference: str | None,
    in_memory: bool,
    stats: str | None,
    threads: int,
) -> None:
    if is_partial and seeding.min_occ > 1 and seeding.kmer is None and intervals is None:
        raise OptionError(
            "--partial cannot give f-MEMs (--min-occ): where one ends depends on its occurrences "
            "in all shards together; add --kmer or --intervals, or query the folder of shards"
        )
    answers.check(report)
    if is_partial and (answers.adds_columns or answers.gaps):
        raise OptionError(
            "--partial cannot give --onto, --dict, --annotate or --gaps: query the folder of shards"
        )
    check_one_standard_input([*reads, answers.dictionary or "", answers.annotate or ""])
    summary, result_format = RunSummary(), ResultFormat(report, mapq)
    with open_results(output, stats, summary, always_compress=is_partial) as sink:
        if is_partial and sink.isatty():
            raise OptionError("a part is binary and not for a terminal; name a file with -o")
        needs_path_names = report.visits_occurrences or answers.adds_columns
        shards = open_indexes(index, in_memory, needs_path_names)
        is_dense = seeding.kmer is not None or report.visits_occurrences
        batches = read_batches(
            reads,
            reference=reference,
            batch_bases=DENSE_BATCH_BASES if is_dense else BATCH_BASES,
            paired=paired,
            threads=threads,
        )
        asked = None if intervals is None else Intervals.read(intervals)
        with closing(batches):
            if is_partial:
                _write_part(shards, batches, seeding, asked, result_format, summary, sink, threads)
            else:
                source = Source(shards.indexes)
                table = table_of(index, source, seeding, asked, result_format, answers, summary)
                stream(shards.note_work, batches, table.text, table.header, sink, threads)
        if is_partial:
            warn_of_unused(asked)
        else:
            warn_of_omissions(shards, asked, ", or use --partial and `merge`")


def _write_part(
    shards: IndexSet,
    batches: Iterable[ReadBatch],
    seeding: SeedOptions,
    intervals: Intervals | None,
    result_format: ResultFormat,
    summary: RunSummary,
    sink: Output,
    threads: int,
) -> None:
    from wheelermap_cli.shards.parts.writer import PartWriter
    from wheelermap_cli.shards.request import Request

    index, *others = shards.indexes
    if others:
        raise OptionError(f"{shards.name}: holds all the shards, so drop --partial, or name one")
    request = Request.of(index, seeding, intervals, result_format.report, result_format.mapq)
    part = PartWriter(index, request, intervals, summary)
    stream(shards.note_work, batches, part.records, part.header, sink, threads)
    sink.write(part.end())
