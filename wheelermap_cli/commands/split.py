"""`wheelermap split`"""

from typing import Any

import click

from wheelermap_cli.commands.extract_tags import graph_options
from wheelermap_cli.commands.options import quiet_option, unused_threads_option


@click.command("split")
@click.argument("graph", nargs=-1)
@click.option(
    "-n",
    "--shards",
    type=click.IntRange(min=1),
    metavar="N",
    required=True,
    help="The most shards to write.",
)
@click.option("-o", "--output", metavar="DIR", required=True, help="The directory for the shards.")
@click.option("--force", is_flag=True, help="Replace existing shards, once the new ones are whole.")
@graph_options
@unused_threads_option
@quiet_option
def command(graph: tuple[str, ...], output: str, **options: Any) -> None:
    """Cut a graph into tags bundles of similar size, each of whole connected components.

    They are named DIR/shard-000.zarr and so on.

    \b
    Example:
      wheelermap split graph.gfa.gz -n 8 -o shards
    """
    from wheelermap_cli.jobs.tags import split_graph

    split_graph(graph, output, **options)
