"""`wheelermap query`"""

from functools import partial

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import POSITIVE, reading_options
from wheelermap_cli.commands.results import format_named_by, open_results, stats_option
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, ReportOptions, SeedOptions

_NO_MAPQ = 255


@click.command("query")
@reading_options
@click.option(
    "-l",
    "--min-length",
    type=POSITIVE,
    metavar="L",
    help=f"Seeds are the MEMs of at least L bases.  [default: {DEFAULT_MIN_LENGTH}]",
)
@click.option("--kmer", type=POSITIVE, metavar="K", help="Instead: every K bases that occur.")
@click.option("--intervals", metavar="BED", help="Instead: these substrings, where they occur.")
@click.option(
    "--min-occ", type=POSITIVE, metavar="C", default=1, help="Seeds must occur at least C times."
)
@click.option("--max-tags", type=POSITIVE, metavar="N", help="Leave out seeds with over N tags.")
@click.option(
    "--top-k", type=POSITIVE, metavar="K", help="Only the K most frequent tags; implies --counts."
)
@click.option(
    "--min-freq",
    type=POSITIVE,
    metavar="F",
    default=1,
    help="Only tags that label at least F occurrences.",
)
@click.option("--counts", is_flag=True, help="Add each tag's and each seed's occurrences.")
@click.option("--summary", is_flag=True, help="No tags: one row per seed.")
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["tsv", "gaf"]),
    help="[default: gaf if the output's name has .gaf, else tsv]",
)
@click.option(
    "--mapq",
    type=click.IntRange(0, 255),
    metavar="Q",
    help=f"The mapping quality of GAF records.  [default: {_NO_MAPQ}]",
)
@click.option(
    "--partial", "is_partial", is_flag=True, help="INDEX is a shard: write its part for `merge`."
)
@stats_option
@output_option
@threads_option
@quiet_option
def command(
    index: str,
    reads: tuple[str, ...],
    reference: str | None,
    in_memory: bool,
    min_length: int | None,
    kmer: int | None,
    intervals: str | None,
    min_occ: int,
    max_tags: int | None,
    top_k: int | None,
    min_freq: int,
    counts: bool,
    summary: bool,
    format_name: str | None,
    mapq: int | None,
    is_partial: bool,
    stats: str | None,
    output: str,
    threads: int,
) -> None:
    """Find the seeds of READS (FASTQ, FASTA, SAM, BAM or CRAM), and write the tags of each.

    \b
    Example:
      wheelermap query graph.wm.zarr reads.fq.gz -l 31 -o seeds.tsv
    """
    if sum(choice is not None for choice in (min_length, kmer, intervals)) > 1:
        raise OptionError("--min-length, --kmer and --intervals each choose the seeds: give one")
    is_gaf = (format_name or format_named_by(output)) == "gaf"
    if mapq is not None and not is_gaf:
        raise OptionError("--mapq is for GAF: add --format gaf")
    seeding = SeedOptions(min_length or DEFAULT_MIN_LENGTH, min_occ, kmer, max_tags)
    report = ReportOptions(counts, top_k, min_freq, summary, positions=is_gaf)
    if is_partial and min_occ > 1 and kmer is None and intervals is None:
        raise OptionError(
            "--partial cannot give f-MEMs (--min-occ): where one ends depends on its occurrences "
            "in all shards together; add --kmer or --intervals, or use one index"
        )

    from wheelermap_cli.output.formats import ResultFormat, tag_columns
    from wheelermap_cli.output.streaming import seed_text, stream
    from wheelermap_cli.query.index_file import IndexFile
    from wheelermap_cli.reads.intervals import Intervals
    from wheelermap_cli.reads.reader import read_batches

    result_format = ResultFormat(report, _NO_MAPQ if mapq is None else mapq)
    with open_results(output, stats, always_compress=is_partial) as (sink, totals):
        if is_partial and sink.isatty():
            raise OptionError("a part is binary and not for a terminal; name a file with -o")
        index_file = IndexFile(index, in_memory)
        tags = tag_columns(index_file.index, is_gaf)
        batches = read_batches(reads, reference=reference)
        asked = None if intervals is None else Intervals.read(intervals)
        if is_partial:
            from wheelermap_cli.shards.writer import PartWriter

            part = PartWriter(index_file.index, seeding, asked, result_format, tags, totals)
            stream(index_file, batches, part.records, part.header, sink, threads)
            sink.write(part.end())
        else:
            text_of = partial(
                seed_text,
                index=index_file.index,
                seeding=seeding,
                intervals=asked,
                result_format=result_format,
                tags=tags,
                summary=totals,
            )
            header = result_format.header
            stream(index_file, batches, text_of, header, sink, threads)
        if asked is not None and (unused := asked.unused_names()):
            example = unused[0].decode(errors="replace")
            log.warning(f"{intervals}: {len(unused):,} names are no read's, such as {example}")
        if index_file.index.shard and index_file.index.shard.count > 1 and not is_partial:
            log.warning(f"{index}: is one shard; for the whole graph, use --partial and `merge`")
