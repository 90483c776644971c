"""`wheelermap build`"""

import json
from typing import Any

import click

from wheelermap_cli.commands.extract_tags import graph_options
from wheelermap_cli.commands.options import quiet_option, threads_option


@click.command("build")
@click.argument("tags", nargs=-1, required=True)
@click.option(
    "-o", "--output", metavar="BUNDLE", help="The directory to write.  [required to build]"
)
@click.option(
    "--force", is_flag=True, help="Replace an existing bundle, once the new one is whole."
)
@click.option(
    "--estimate",
    is_flag=True,
    help="Build nothing: print the memory, scratch space and index size to expect, as JSON.",
)
@click.option("--forward-only", is_flag=True, help="Leave out the reverse complements.")
@click.option(
    "--min-freq",
    type=click.IntRange(1, 2**31 - 1),
    multiple=True,
    metavar="F",
    help="Store the Triple array that speeds up `query --min-freq F`. Repeatable.",
)
@click.option("--tmp-dir", metavar="DIR", help="Where scratch files go.  [default: $TMPDIR]")
@graph_options
@threads_option
@quiet_option
def command(
    tags: tuple[str, ...],
    output: str | None,
    force: bool,
    estimate: bool,
    tmp_dir: str | None,
    threads: int,
    **options: Any,
) -> None:
    """Build the index of TAGS: a tags bundle, or what extract-tags reads, with its options.

    \b
    Example:
      wheelermap build graph.tags.zarr -o graph.wm.zarr
    """
    from wheelermap_cli.jobs import build

    if estimate:
        click.echo(json.dumps(build.estimate(tags, **options)))
    elif output is None:
        raise click.UsageError("Missing option '-o' / '--output'.")
    else:
        build.build(tags, output, force=force, threads=threads, tmp_dir=tmp_dir, **options)
