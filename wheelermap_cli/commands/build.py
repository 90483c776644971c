"""`wheelermap build`"""

import json
import re
from typing import Any

import click

from wheelermap_cli.commands.extract_tags import graph_options
from wheelermap_cli.commands.index_options import (
    estimate_option,
    force_option,
    index_output_option,
    required,
    tmp_dir_option,
)
from wheelermap_cli.commands.options import quiet_option, threads_option

_SIZE = re.compile(r"(\d{1,18}(?:\.\d+)?) ?(?:([KMGT])i?)?B?", re.IGNORECASE)


def _bytes_of(context: click.Context, option: click.Parameter, text: str | None) -> int | None:
    if text is None:
        return None
    if size := _SIZE.fullmatch(text.strip()):
        power = "KMGT".index(size[2].upper()) + 1 if size[2] else 0
        if count := int(float(size[1]) * 1024**power):
            return count
    raise click.BadParameter(f"expected a size such as 64G or 500M, found {text!r}")


@click.command("build")
@click.argument("tags", nargs=-1)
@index_output_option
@force_option
@click.option(
    "--shards",
    type=click.IntRange(min=1),
    metavar="N",
    help="Cut the graph into up to N shards, and build them one after another into the directory "
    "-o. Run again, it keeps those that are finished.",
)
@click.option(
    "--max-memory",
    metavar="SIZE",
    callback=_bytes_of,
    help="Like --shards, with as few as can each be built in SIZE, such as 64G.",
)
@click.option(
    "--join",
    is_flag=True,
    help="With --shards or --max-memory: join the shards, so that -o is one index. Without either, "
    "a graph that is too large for the memory at hand is built that way.",
)
@estimate_option
@click.option("--forward-only", is_flag=True, help="Leave out the reverse complements.")
@click.option(
    "--min-freq",
    type=click.IntRange(1, 2**31 - 1),
    multiple=True,
    metavar="F",
    help="Store the Triple array that speeds up `query --min-freq F`. Repeatable.",
)
@tmp_dir_option
@graph_options
@threads_option
@quiet_option
def command(
    tags: tuple[str, ...],
    output: str | None,
    force: bool,
    shards: int | None,
    max_memory: int | None,
    join: bool,
    estimate: bool,
    forward_only: bool,
    min_freq: tuple[int, ...],
    tmp_dir: str | None,
    threads: int,
    **reading: Any,
) -> None:
    """Build the index of TAGS: a tags bundle, or what extract-tags reads, with its options.

    \b
    Example:
      wheelermap build graph.tags.zarr -o graph.wm.zarr
      wheelermap build genome.gbz --max-memory 256G --join -o genome.wm.zarr
    """
    from wheelermap_cli.jobs import build, build_estimate
    from wheelermap_cli.jobs.build_request import BuildRequest

    request = BuildRequest(
        tags, reading, forward_only, min_freq, shards, max_memory, threads, tmp_dir, join
    )
    if estimate:
        click.echo(json.dumps(build_estimate.estimate(request)))
    else:
        build.build(request, required(output), force)
