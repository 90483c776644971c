"""`wheelermap extract-tags`"""

import functools
from typing import Any, cast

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
        help="What a character's tag is.  [default: position; for plain FASTA, path]",
    ),
    click.option("--include", metavar="REGEX", help="Keep only paths whose name has a match."),
    click.option("--exclude", metavar="REGEX", help="Leave out paths whose name has a match."),
    click.option(
        "--vcf",
        metavar="VCF",
        multiple=True,
        callback=lambda context, option, files: files or None,
        help="Take haplotypes from the genotypes in this VCF or BCF; GRAPH is then their "
        "reference, as FASTA. Repeatable.",
    ),
    click.option(
        "--region", metavar="CONTIG:START-END", help="With --vcf, only this part, counted from 1."
    ),
    click.option(
        "--reference-name",
        metavar="NAME",
        help="With --vcf, the reference's sample.  [default: the one in its names, or ref]",
    ),
    click.option("--msa", is_flag=True, help="GRAPH is a multiple alignment, as FASTA."),
    click.option(
        "--sample-per-file",
        is_flag=True,
        help="Each FASTA file, or each in a folder, is a sample: a.fa gives paths a#0#CONTIG.",
    ),
    click.option(
        "--sample-regex",
        metavar="REGEX",
        help="A path's sample is the first match in its name, or that match's first group.",
    ),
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
    """Passes the keywords of `open_paths`. The files of --inputs join the command's argument."""
    gfa_option = written_file_option("--gfa", help="Also write the graph that is read, as GFA.")
    function = _with_listed_files(gfa_option(function))
    for option in reversed(_GRAPH_OPTIONS):
        function = option(function)
    return function


def _with_listed_files(function: Function) -> Function:
    @functools.wraps(function)
    def extended(inputs: str | None, **options: Any) -> Any:
        from wheelermap_cli.graphs.input_files import genomes_in, read_list

        context = click.get_current_context()
        argument = next(one for one in context.command.params if isinstance(one, click.Argument))
        files = options[name := argument.name or ""]
        if not files and inputs is None:
            raise click.MissingParameter(ctx=context, param=argument)
        if options["sample_per_file"]:
            files = [genome for path in files for genome in genomes_in(path)]
        listed = [] if inputs is None else read_list(inputs)
        options[name] = context.params[name] = (*files, *listed)
        return function(**options)

    return click.option(
        "--inputs",
        metavar="LIST",
        help="More input files: one a line, relative to LIST, each perhaps with a tab and its "
        "sample.",
    )(cast(Function, extended))


@click.command("extract-tags")
@click.argument("graph", nargs=-1)
@bundle_output_options
@graph_options
@written_file_option("--tsv", help="Also write path, offset, base and tag per character.")
@unused_threads_option
@quiet_option
def command(graph: tuple[str, ...], output: str, **options: Any) -> None:
    """Write the haplotypes of a graph, and their tags, as a tags bundle.

    GRAPH is any number of GFA, GBZ or odgi files, or of FASTA files.

    \b
    Example:
      wheelermap extract-tags graph.gfa.gz -o graph.tags.zarr
      wheelermap extract-tags reference.fa --vcf phased.vcf.gz -o panel.tags.zarr
    """
    from wheelermap_cli.jobs.tags import extract_tags

    extract_tags(graph, output, **options)
