"""`wheelermap upgrade`"""

from typing import Any

import click

from wheelermap_cli.commands.options import bundle_output_options, quiet_option, threads_option


@click.command("upgrade")
@click.argument("old")
@bundle_output_options
@click.option("--tmp-dir", metavar="DIR", help="Where scratch files go.  [default: $TMPDIR]")
@threads_option
@quiet_option
def command(old: str, output: str, **options: Any) -> None:
    """Write a bundle of an older format in the present one. OLD is not touched.

    An index of format 1 takes the time and memory of a build. It has no names of paths, so for
    map, PAF, --tag and --paths, build it again from the graph instead.

    \b
    Example:
      wheelermap upgrade old.wm.zarr -o graph.wm.zarr
    """
    from wheelermap_cli.jobs.upgrade import upgrade

    upgrade(old, output, **options)
