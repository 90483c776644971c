"""From reads to the class of each, to totals, and to files of the reads with and without a seed."""

import os
from collections.abc import Iterator, Sequence
from contextlib import ExitStack

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.answers.classes import TITLES, Classified, Classifier, ClassSummary
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.packing import Text
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.files.source import check_one_standard_input
from wheelermap_cli.output.reads import records_of
from wheelermap_cli.output.results import open_results
from wheelermap_cli.output.streaming import results_in_order
from wheelermap_cli.output.tables import header_of, lines_of
from wheelermap_cli.query.options import PathTag, ReportOptions, SeedOptions
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.reads.reader import DENSE_BATCH_BASES, Carried, read_batches
from wheelermap_cli.shards.folder import IndexSet, open_indexes
from wheelermap_cli.shards.seed_query import SeedQuery, warn_of_omissions


def classify(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    seeding: SeedOptions,
    intervals: str | None,
    tag: PathTag | None,
    paths: str | None,
    groups: str | None,
    totals: str | None,
    matched: Sequence[str],
    unmatched: Sequence[str],
    paired: bool,
    reference: str | None,
    in_memory: bool,
    stats: str | None,
    threads: int,
) -> None:
    _check_read_outputs("--matched", matched, paired)
    _check_read_outputs("--unmatched", unmatched, paired)
    check_one_standard_input([*reads, groups or "", intervals or ""])
    summary, writes_reads = ClassSummary(), bool(matched or unmatched)
    with open_results(output, stats, summary) as sink, ExitStack() as files:
        sinks = [sink, *(files.enter_context(open_output(p)) for p in [*matched, *unmatched])]
        totals_file = None if totals is None else files.enter_context(open_output(totals))
        graph = open_indexes(index, in_memory)
        asked = None if intervals is None else Intervals.read(intervals)
        query = SeedQuery(index, graph.indexes, seeding, asked, _report(graph, tag, paths), summary)
        classifier = Classifier(graph.indexes, query, groups, paired)
        summary.start(classifier.names)
        batches = read_batches(
            reads,
            reference=reference,
            batch_bases=DENSE_BATCH_BASES,
            paired=paired,
            stand_ins=True,
            qualities=writes_reads,
            tags=Carried(False, True, headers=True) if writes_reads else None,
            threads=threads,
        )

        def work(batch: ReadBatch) -> Iterator[tuple[Classified, list[Text]]]:
            result = classifier.classify(batch)
            texts = [
                lines_of(result.table.values()),
                *_records(batch, result.has_seed, matched),
                *_records(batch, ~result.has_seed, unmatched),
            ]
            yield result, [own.pack(text) for own, text in zip(sinks, texts, strict=True)]

        header = header_of(TITLES)  # it waits, so that reads of the wrong kind leave nothing
        with results_in_order(graph.note_work, batches, work, threads) as results:
            for result, pieces in results:
                summary.add(result)
                sink.write(header)
                header = b""
                for own, piece in zip(sinks, pieces, strict=True):
                    own.write_packed(piece)
        sink.write(header)
        if totals_file is not None:
            totals_file.write(header_of(summary.table) + lines_of(summary.table.values()))
        warn_of_omissions(graph, asked)


def _check_read_outputs(option: str, paths: Sequence[str], paired: bool) -> None:
    if len(paths) > 1 + paired:
        raise OptionError(f"{option} takes one file, or with --paired one for each mate")
    if len(set(map(os.path.realpath, paths))) < len(paths):
        raise OptionError(f"{option} names {paths[0]} twice; name it once for interleaved mates")


def _report(graph: IndexSet, tag: PathTag | None, paths: str | None) -> ReportOptions:
    index = graph.indexes[0]
    if index.forward_only:
        log.warning(f"{graph.name}: was built with --forward-only, so half of the reads may miss")
    if not is_place(index.tag_kind) and tag in (None, index.tag_kind):
        if paths is not None:
            raise OptionError(f"--paths needs position or node tags, not {index.tag_kind} tags")
        return ReportOptions()
    return ReportOptions(tag=tag or "sample", paths=paths)


def _records(batch: ReadBatch, is_chosen: NDArray[np.bool_], paths: Sequence[str]) -> list[Text]:
    """For each of the files, its reads among the chosen fragments."""
    if not paths:
        return []
    is_chosen = np.repeat(is_chosen, len(batch) // len(is_chosen))
    if paths[1:] and len(lone := np.flatnonzero(is_chosen & ~batch.is_read)):
        raise DataError(
            f"{paths[1]}: the read {shown(batch.names[lone[0] - 1])} has no mate to put here; "
            "name one file, in which mates are interleaved"
        )
    reads = np.flatnonzero(is_chosen & batch.is_read)
    return [records_of(batch, reads[mate :: len(paths)]) for mate in range(len(paths))]
