"""`wheelermap map`"""

from typing import Any

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import paired_option, reading_options
from wheelermap_cli.commands.results import stats_option
from wheelermap_cli.errors import OptionError
from wheelermap_cli.files.packing import format_suffix
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH

_FORMATS = ("gaf", "sam", "bam")
_OTHER_FORMATS = ("cram", "paf", "tsv")  # a file of such a name must not get GAF unasked


@click.command("map")
@reading_options
@paired_option
@click.option(
    "--format",
    "format_name",
    type=click.Choice(_FORMATS),
    help="[default: sam or bam if the output's name has it, else gaf]",
)
@click.option(
    "--onto",
    metavar="SAMPLE",
    help="The reference of SAM and BAM: a sample or haplotype, such as GRCh38 or HG002#1.  "
    "[default: the graph's reference sample, if it names one]",
)
@click.option(
    "-R", "--read-group", metavar="LINE", help=r"For SAM and BAM, such as '@RG\tID:a\tSM:HG002'."
)
@click.option(
    "-l",
    "--min-length",
    type=click.IntRange(10, 1000),
    metavar="L",
    default=DEFAULT_MIN_LENGTH,
    show_default=True,
    help="Seeds are the MEMs of at least L bases.",
)
@stats_option
@output_option
@threads_option
@quiet_option
def command(
    index: str, reads: tuple[str, ...], output: str, format_name: str | None, **options: Any
) -> None:
    """Align READS (FASTQ, FASTA, SAM, BAM or CRAM) to the graph: short or long, with no preset.

    \b
    Examples:
      wheelermap map graph.wm.zarr hifi.bam -o hifi.gaf.gz
      wheelermap map graph.wm.zarr --paired r1.fq.gz r2.fq.gz --onto GRCh38 -o sample.bam
    """
    from wheelermap_cli.jobs.map import map_reads

    named = format_suffix(output).removeprefix(".")
    if not format_name and named in _OTHER_FORMATS:
        raise OptionError(f"{output}: map writes no {named.upper()}; use .gaf, .sam or .bam")
    format_name = format_name or (named if named in _FORMATS else "gaf")
    map_reads(index, reads, output, format_name=format_name, **options)
