"""`wheelermap plot`"""

import re
from typing import Any

import click

from wheelermap_cli.commands.options import quiet_option, unused_threads_option
from wheelermap_cli.commands.query_options import POSITIVE, paired_option, reading_options
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH


def _range_of(context: click.Context, option: click.Parameter, text: str | None) -> range | None:
    if text is None:
        return None
    bounds = re.fullmatch(r"(\d{1,18})-(\d{1,18})", text.replace(",", ""))
    if bounds and (region := range(int(bounds[1]), int(bounds[2]))):
        return region
    raise click.BadParameter(f"expected a start and a later end, such as 5000-6000, found {text!r}")


@click.command("plot")
@reading_options
@paired_option
@click.option("--read", "name", metavar="NAME", required=True, help="The read to draw.")
@click.option(
    "--region",
    metavar="START-END",
    callback=_range_of,
    help="Draw only these bases of the read, counted from 0 as in a table of seeds.",
)
@click.option(
    "-l",
    "--min-length",
    type=POSITIVE,
    metavar="L",
    default=DEFAULT_MIN_LENGTH,
    show_default=True,
    help="Draw the MEMs of at least L bases.",
)
@click.option(
    "--top-k",
    type=POSITIVE,
    metavar="K",
    default=3,
    show_default=True,
    help="Name the K most frequent tags of each MEM.",
)
@click.option("-o", "--output", metavar="IMAGE", required=True, help="A .png, .svg or .pdf file.")
@unused_threads_option
@quiet_option
def command(index: str, reads: tuple[str, ...], output: str, **options: Any) -> None:
    """Draw a read's matching statistics, its MEMs, and their tags with counts.

    Needs matplotlib, which the `plot` extra installs.

    \b
    Example:
      wheelermap plot graph.wm.zarr reads.fq --read read1 -o read1.png
    """
    from wheelermap_cli.jobs.plot import plot_read

    plot_read(index, reads, output, **options)
