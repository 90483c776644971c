"""`wheelermap build`"""

from functools import partial
from pathlib import Path
from typing import Any

import click

from wheelermap_cli.commands.extract_tags import describe_counts, graph_options
from wheelermap_cli.commands.options import bundle_output_options, quiet_option, threads_option
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError


@click.command("build")
@click.argument("tags")
@bundle_output_options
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
    tags: str,
    output: str,
    force: bool,
    forward_only: bool,
    min_freq: tuple[int, ...],
    tmp_dir: str | None,
    threads: int,
    **reading: Any,
) -> None:
    """Build the index of TAGS: a tags bundle, or a graph with the options of extract-tags.

    \b
    Example:
      wheelermap build graph.tags.zarr -o graph.wm.zarr
    """
    from wheelermap_cli.bundle import create_bundle
    from wheelermap_cli.construct.build import build_index
    from wheelermap_cli.tagging.extract import read_pangenome
    from wheelermap_cli.tagging.store import load_tags

    is_directory = Path(tags).is_dir()
    given = [name for name, value in reading.items() if value not in (None, False)]
    if is_directory and given:
        option = given[0].replace("_", "-")
        raise OptionError(f"--{option} is for a graph; a bundle got its tags from extract-tags")
    load = partial(load_tags, tags) if is_directory else partial(read_pangenome, tags, **reading)
    with create_bundle(output, "index", force) as writer:
        build_index(
            load,
            writer,
            name=tags,
            forward_only=forward_only,
            min_freq=min_freq,
            threads=threads,
            tmp_dir=tmp_dir,
        )
    log.info(f"{output}: {describe_counts(writer.attributes['counts'])}")
