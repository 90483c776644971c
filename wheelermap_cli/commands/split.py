"""`wheelermap split`"""

from pathlib import Path
from typing import Any

import click

from wheelermap_cli.commands.extract_tags import describe_counts, graph_options
from wheelermap_cli.commands.options import quiet_option, unused_threads_option
from wheelermap_cli.core.progress import log


@click.command("split")
@click.argument("graph")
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
def command(graph: str, shards: int, output: str, force: bool, **reading: Any) -> None:
    """Cut a graph into tags bundles of similar size, each of whole connected components.

    They are named DIR/shard-000.zarr and so on.

    \b
    Example:
      wheelermap split graph.gfa.gz -n 8 -o shards
    """
    from wheelermap_cli.bundle import create_bundle
    from wheelermap_cli.files.publish import blaming
    from wheelermap_cli.shards.directory import create_shard_directory, shard_name
    from wheelermap_cli.shards.split import split_pangenome
    from wheelermap_cli.tagging.extract import read_pangenome
    from wheelermap_cli.tagging.store import write_tags

    counts = []
    with create_shard_directory(output, force) as draft:
        for number, part in enumerate(split_pangenome(read_pangenome(graph, **reading), shards)):
            with (
                blaming(output, always=True),
                create_bundle(draft / shard_name(number), "tags") as writer,
            ):
                write_tags(writer, part)
            counts.append(writer.attributes["counts"])
    for number, own in enumerate(counts):
        log.info(f"{Path(output, shard_name(number))}: {describe_counts(own)}")
    if len(counts) < shards:
        log.info(f"wrote {len(counts)} of {shards} shards, as the graph has no more components")
