"""`wheelermap join`"""

import json

import click

from wheelermap_cli.commands.index_options import (
    estimate_option,
    force_option,
    index_output_option,
    required,
    tmp_dir_option,
)
from wheelermap_cli.commands.options import quiet_option, threads_option


@click.command("join")
@click.argument("shards", nargs=-1, required=True)
@index_output_option
@force_option
@estimate_option
@tmp_dir_option
@threads_option
@quiet_option
def command(
    shards: tuple[str, ...],
    output: str | None,
    force: bool,
    estimate: bool,
    tmp_dir: str | None,
    threads: int,
) -> None:
    """Make one index of SHARDS: the indexes of all shards of a graph, or their folder.

    The result answers as a build of the whole graph does. The shards stay as they are.

    \b
    Example:
      wheelermap join genome -t 8 -o genome.wm.zarr
    """
    from wheelermap_cli.jobs import join

    if estimate:
        click.echo(json.dumps(join.estimate(shards, threads)))
    else:
        join.join(shards, required(output), force=force, threads=threads, tmp_dir=tmp_dir)
