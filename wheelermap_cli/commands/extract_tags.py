"""`wheelermap extract-tags`"""

from contextlib import nullcontext
from typing import Any

import click

from wheelermap_cli.commands.options import (
    Function,
    bundle_output_options,
    quiet_option,
    unused_threads_option,
    written_file_option,
)
from wheelermap_cli.core.progress import log

_GRAPH_OPTIONS = [
    click.option(
        "--tag",
        type=click.Choice(["position", "node", "sample", "path"]),
        help="What a character's tag is.  [default: position; for a FASTA file, path]",
    ),
    click.option("--include", metavar="REGEX", help="Keep only paths whose name has a match."),
    click.option("--exclude", metavar="REGEX", help="Leave out paths whose name has a match."),
    click.option(
        "--labels",
        metavar="BED",
        help="Take the tags from column 4; GRAPH is then a FASTA file. Other bases get the tag '.'",
    ),
    click.option(
        "--odgi-bindings",
        is_flag=True,
        help="Read an odgi graph through odgi's Python module instead of the built-in reader.",
    ),
]


def graph_options(function: Function) -> Function:
    """Passes the keywords of `read_pangenome`."""
    for option in reversed(_GRAPH_OPTIONS):
        function = option(function)
    return function


@click.command("extract-tags")
@click.argument("graph")
@bundle_output_options
@graph_options
@written_file_option("--tsv", help="Also write path, offset, base and tag per character.")
@unused_threads_option
@quiet_option
def command(graph: str, output: str, force: bool, tsv: str | None, **reading: Any) -> None:
    """Write the haplotypes of a GFA, odgi or FASTA file, and their tags, as a tags bundle.

    \b
    Example:
      wheelermap extract-tags graph.gfa.gz -o graph.tags.zarr
    """
    from wheelermap_cli.bundle import create_bundle
    from wheelermap_cli.files.publish import open_output
    from wheelermap_cli.tagging.extract import read_pangenome
    from wheelermap_cli.tagging.store import write_tags
    from wheelermap_cli.tagging.table import write_table

    with (
        nullcontext() if tsv is None else open_output(tsv) as table,
        create_bundle(output, "tags", force) as writer,
    ):
        pangenome = read_pangenome(graph, **reading)
        write_tags(writer, pangenome)
        if table is not None:
            write_table(table, pangenome)
            table.flush()  # so that a full disk shows before the bundle is published
    log.info(f"{output}: {describe_counts(writer.attributes['counts'])}")


def describe_counts(counts: dict[str, int]) -> str:
    return ", ".join(f"{name} {count:,}" for name, count in counts.items())
