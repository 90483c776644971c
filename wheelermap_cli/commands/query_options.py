"""The options of the commands that match reads against an index."""

from typing import Any

import click

from wheelermap_cli.commands.options import Function


class _Positive(click.IntRange):
    """Its help leaves out the kernels' upper limit, which no real use comes near."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return click.IntRange(max=2**62).convert(super().convert(value, param, ctx), param, ctx)


POSITIVE = _Positive(min=1)

paired_option = click.option(
    "--paired",
    is_flag=True,
    help="READS are files of mates, in twos, or one interleaved file. Mates are named x/1 and x/2.",
)


def reading_options(function: Function) -> Function:
    """Passes `index`, `reads`, `reference` and `in_memory`."""
    decorators = [
        click.argument("index"),
        click.argument("reads", nargs=-1, required=True),
        click.option("--reference", metavar="FASTA", help="The reference of a CRAM file."),
        click.option(
            "--in-memory",
            is_flag=True,
            help="Load the index instead of mapping it: for network file systems. Jobs then "
            "do not share it.",
        ),
    ]
    for decorator in reversed(decorators):
        function = decorator(function)
    return function


def reference_options(function: Function) -> Function:
    """Passes `onto` and `dictionary`."""
    onto = click.option(
        "--onto",
        metavar="NAME",
        multiple=True,
        help="The linear reference: a sample, haplotype or contig, such as GRCh38 or HG002#1. "
        "Repeat it for more.  [default: the graph's reference sample, if it names one]",
    )
    dictionary = click.option(
        "--dict",
        "dictionary",
        metavar="FILE",
        help="Take the reference's contigs, with their names, lengths and order, from this .dict, "
        ".fai, FASTA or SAM file.",
    )
    return onto(dictionary(function))
