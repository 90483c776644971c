"""`wheelermap query`"""

from typing import Any

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import (
    PATH_TAGS,
    POSITIVE,
    onto_options,
    paired_option,
    reading_options,
    seed_options,
)
from wheelermap_cli.commands.results import stats_option
from wheelermap_cli.errors import OptionError
from wheelermap_cli.query.options import (
    DEFAULT_FEATURE_TYPE,
    NO_MAPQ,
    AnswerOptions,
    PathTag,
    ReportOptions,
)


@click.command("query")
@reading_options
@paired_option
@seed_options()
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
    "--tag",
    type=PATH_TAGS,
    help="Report the samples, haplotypes or paths that carry each seed, instead of its places in "
    "the graph.",
)
@click.option(
    "--paths",
    metavar="REGEX",
    help="For PAF and --tag: only occurrences on paths whose names match count.",
)
@onto_options("Add each tag's contig, position and strand on this reference")
@click.option(
    "--annotate",
    metavar="BED",
    help="Add the features of this BED, GFF3 or GTF file that each seed overlaps.",
)
@click.option(
    "--feature-type",
    metavar="TYPE",
    help=f"The features of GFF3 or GTF to take.  [default: {DEFAULT_FEATURE_TYPE}]",
)
@click.option(
    "--gaps",
    type=POSITIVE,
    metavar="N",
    help="Instead of seeds, write BED of the stretches of at least N bases that none covers.",
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(["tsv", "gaf", "paf"]),
    help="PAF has a record for each occurrence on a haplotype.  "
    "[default: gaf or paf if the output's name has it, else tsv]",
)
@click.option(
    "--mapq",
    type=click.IntRange(0, 255),
    metavar="Q",
    help=f"The mapping quality of GAF and PAF records.  [default: {NO_MAPQ}]",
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
    output: str,
    top_k: int | None,
    min_freq: int,
    counts: bool,
    summary: bool,
    tag: PathTag | None,
    paths: str | None,
    format_name: str | None,
    mapq: int | None,
    **options: Any,
) -> None:
    """Find the seeds of READS (FASTQ, FASTA, SAM, BAM or CRAM), and write the tags of each.

    INDEX may also be a folder with the indexes of all shards of a graph.

    \b
    Examples:
      wheelermap query graph.wm.zarr reads.fq.gz -l 31 -o seeds.tsv
      wheelermap query graph.wm.zarr reads.fq.gz --onto GRCh38 --annotate genes.gff3.gz
      wheelermap query graph.wm.zarr reads.fq.gz --paths '^GRCh38#' -o seeds.paf
    """
    from wheelermap_cli.jobs.query import query
    from wheelermap_cli.output.formats import format_named_by

    format_name = format_name or format_named_by(output) or "tsv"
    if mapq is not None and format_name == "tsv":
        raise OptionError("--mapq is for GAF and PAF: add --format gaf")
    is_gaf, is_paf = format_name == "gaf", format_name == "paf"
    answers = AnswerOptions.taken_from(options)
    query(
        index,
        reads,
        output,
        report=ReportOptions(counts, top_k, min_freq, summary, is_gaf, is_paf, tag, paths),
        answers=answers,
        mapq=NO_MAPQ if mapq is None else mapq,
        **options,
    )
