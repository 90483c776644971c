"""`wheelermap tag-stats`"""

from typing import Any

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import paired_option, reading_options


@click.command("tag-stats")
@reading_options
@paired_option
@output_option
@threads_option
@quiet_option
def command(index: str, reads: tuple[str, ...], output: str, **options: Any) -> None:
    """Print the tag statistics of READS, a row per base: len, pos, rank, run, up and down.

    \b
    Example:
      wheelermap tag-stats graph.wm.zarr reads.fq -o statistics.tsv
    """
    from wheelermap_cli.jobs.tag_statistics import write_tag_statistics

    write_tag_statistics(index, reads, output, **options)
