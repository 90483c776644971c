"""From reads to the depth of each segment, or of each base of a reference."""

from collections.abc import Sequence

from wheelermap_cli.answers.coverage import CoverageSummary, ReferenceDepths, SegmentDepths
from wheelermap_cli.files.source import check_one_standard_input
from wheelermap_cli.output.results import open_results
from wheelermap_cli.output.streaming import results_in_order, write_in_order
from wheelermap_cli.output.tables import lines_of
from wheelermap_cli.query.options import SeedOptions
from wheelermap_cli.query.reference.contigs import named_contigs
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.intervals import Intervals
from wheelermap_cli.reads.reader import BATCH_BASES, DENSE_BATCH_BASES, read_batches
from wheelermap_cli.shards.folder import open_indexes
from wheelermap_cli.shards.seed_query import SeedQuery, warn_of_omissions


def coverage(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    seeding: SeedOptions,
    intervals: str | None,
    onto: Sequence[str],
    dictionary: str | None,
    paired: bool,
    reference: str | None,
    in_memory: bool,
    stats: str | None,
    threads: int,
) -> None:
    check_one_standard_input([*reads, dictionary or "", intervals or ""])
    summary = CoverageSummary()
    with open_results(output, stats, summary) as sink:
        graph = open_indexes(index, in_memory, needs_path_names=True)
        source = Source(graph.indexes)
        if onto or dictionary is not None:
            contigs = named_contigs(graph.indexes, onto, dictionary)
            depths: SegmentDepths = ReferenceDepths(source, contigs)
        else:
            depths = SegmentDepths(source)
        asked = None if intervals is None else Intervals.read(intervals)
        query = SeedQuery(index, graph.indexes, seeding, asked, None, summary)
        batches = read_batches(
            reads,
            reference=reference,
            batch_bases=DENSE_BATCH_BASES if seeding.kmer else BATCH_BASES,
            paired=paired,
            threads=threads,
        )
        with results_in_order(
            graph.note_work, batches, lambda batch: depths.shares(query.ask(batch)), threads
        ) as found:
            for shares in found:
                depths.add(shares)
        summary.totals = depths.totals()
        write_in_order(depths.tables(), lambda own: [lines_of(own)], depths.header, sink, threads)
        warn_of_omissions(graph, asked)
