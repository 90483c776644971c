"""`wheelermap extract-tags`"""

from typing import Any

import click

from wheelermap_cli.commands.options import (
    Function,
    bundle_output_options,
    quiet_option,
    unused_threads_option,
    written_file_option,
)

_GRAPH_OPTIONS = [
    click.option(
        "--tag",
        type=click.Choice(["position", "node", "sample", "haplotype", "path"]),
        help="What a character's tag is.  [default: position; for a FASTA file, path]",
    ),
    click.option("--include", metavar="REGEX", help="Keep only paths whose name has a match."),
    click.option("--exclude", metavar="REGEX", help="Leave out paths whose name has a match."),
    click.option(
        "--labels",
        metavar="BED",
        help="Take the tags from column 4; GRAPH is then FASTA. Other bases get the tag '.'",
    ),
    click.option(
        "--node-ids",
        is_flag=True,
        help="Tag with a GBZ's own chopped nodes, as vg expects, not with its GFA's segments.",
    ),
    click.option(
        "--odgi-bindings",
        is_flag=True,
        help="Read an odgi graph through odgi's Python module instead of the built-in reader.",
    ),
]


def graph_options(function: Function) -> Function:
    """Passes the keywords of `open_paths`."""
    for option in reversed(_GRAPH_OPTIONS):
        function = option(function)
    return function


@click.command("extract-tags")
@click.argument("graph", nargs=-1, required=True)
@bundle_output_options
@graph_options
@written_file_option("--tsv", help="Also write path, offset, base and tag per character.")
@unused_threads_option
@quiet_option
def command(graph: tuple[str, ...], output: str, **options: Any) -> None:
    """Write the haplotypes of a graph, and their tags, as a tags bundle.

    GRAPH is a GFA, GBZ or odgi file, or any number of FASTA files.

    \b
    Example:
      wheelermap extract-tags graph.gfa.gz -o graph.tags.zarr
    """
    from wheelermap_cli.jobs.tags import extract_tags

    extract_tags(graph, output, **options)
