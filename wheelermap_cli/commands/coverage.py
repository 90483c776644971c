"""`wheelermap coverage`"""

from typing import Any

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import (
    onto_options,
    paired_option,
    reading_options,
    seed_options,
)
from wheelermap_cli.commands.results import stats_option


@click.command("coverage")
@reading_options
@paired_option
@seed_options()
@onto_options("Instead, write bedGraph on this reference")
@stats_option
@output_option
@threads_option
@quiet_option
def command(index: str, reads: tuple[str, ...], output: str, **options: Any) -> None:
    """Write the depth of each segment: the mean number of READS on its bases.

    A read's base counts once, shared evenly among the places of the longest seed that covers it.

    \b
    Examples:
      wheelermap coverage graph.wm.zarr reads.fq.gz -o depth.tsv
      wheelermap coverage graph.wm.zarr reads.fq.gz --onto GRCh38 -o depth.bedgraph
    """
    from wheelermap_cli.jobs.coverage import coverage

    coverage(index, reads, output, **options)
