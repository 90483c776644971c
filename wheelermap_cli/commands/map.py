"""`wheelermap map`"""

from contextlib import suppress
from dataclasses import fields
from typing import TYPE_CHECKING, Any

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import paired_option, reading_options, reference_options
from wheelermap_cli.commands.results import stats_option
from wheelermap_cli.errors import OptionError, printable
from wheelermap_cli.files.packing import format_suffix
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH

if TYPE_CHECKING:
    from wheelermap_cli.mapping.pairs.fragments import FragmentModel

_FORMATS = ("gaf", "sam", "bam")
# A file of such a name must not get GAF unasked.
_OTHER_FORMATS = ("cram", "paf", "tsv", "gam", "gamp", "gab", "maf", "bed", "vcf", "bcf")


@click.command("map")
@reading_options
@paired_option
@click.option(
    "--fragment-length",
    metavar="MEAN,SD",
    help="The length of the pairs' fragments.  [default: learnt from the first pairs]",
)
@click.option(
    "-y",
    "--copy-tags",
    is_flag=True,
    help="Keep the reads' tags, such as methylation and barcodes, and the comments of FASTQ.",
)
@click.option(
    "--format",
    "format_name",
    type=click.Choice(_FORMATS),
    help="[default: sam or bam if the output's name has it, else gaf]",
)
@reference_options
@click.option(
    "-R",
    "--read-group",
    metavar="LINE",
    help=r"For SAM and BAM, such as '@RG\tID:a\tSM:HG002'.  [default: the reads' own groups]",
)
@click.option("-Y", "--soft-clip", is_flag=True, help="Every record holds the whole read.")
@click.option(
    "--secondary",
    type=click.IntRange(min=0),
    metavar="N",
    default=0,
    help="Also report up to N further places that score nearly as well.",
)
@click.option("--unmapped", is_flag=True, help="GAF has a record for each unmapped read too.")
@click.option("--for-vg", is_flag=True, help="GAF as vg reads it: one record for every read.")
@click.option(
    "-l",
    "--min-length",
    type=click.IntRange(10, 1000),
    metavar="L",
    default=DEFAULT_MIN_LENGTH,
    show_default=True,
    help="Seeds are the MEMs of at least L bases.",
)
@click.option(
    "--explain",
    metavar="FILE",
    help="Also write a line of JSON for each read: its seeds, its candidates with their weights, "
    "and what limited its MAPQ. For a few reads; it is slow.",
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
      wheelermap map graph.wm.zarr --paired r1.fq.gz r2.fq.gz --dict GRCh38.dict -o sample.bam
    """
    from wheelermap_cli.jobs.map import OutputOptions, map_reads

    named = format_suffix(output).removeprefix(".")
    if not format_name and named in _OTHER_FORMATS:
        raise OptionError(f"{output}: map writes no {named.upper()}; use .gaf, .sam or .bam")
    options["format_name"] = format_name or (named if named in _FORMATS else "gaf")
    layout = OutputOptions(*(options.pop(field.name) for field in fields(OutputOptions)))
    fragments = None if (text := options.pop("fragment_length")) is None else _fragments(text)
    map_reads(index, reads, output, layout, fragments=fragments, **options)


def _fragments(text: str) -> "FragmentModel":
    from wheelermap_cli.mapping.pairs.fragments import FragmentModel
    from wheelermap_cli.mapping.tuning import MAX_FRAGMENT

    with suppress(ValueError):
        mean, sd = map(float, text.split(","))
        if 1 <= mean <= MAX_FRAGMENT and 0 <= sd <= MAX_FRAGMENT:
            return FragmentModel(mean, max(sd, 1))
    raise OptionError(
        f"--fragment-length takes a mean of up to {MAX_FRAGMENT:,} and a standard deviation, "
        f"such as 400,80, not {printable(text)}"
    )
