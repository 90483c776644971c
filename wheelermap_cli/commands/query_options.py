"""The options of the commands that match reads against an index."""

import functools
from collections.abc import Callable
from typing import Any, cast, get_args

import click

from wheelermap_cli.commands.options import Function
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH, PathTag, SeedOptions


class _Positive(click.IntRange):
    """Its help leaves out the kernels' upper limit, which no real use comes near."""

    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        return click.IntRange(max=2**62).convert(super().convert(value, param, ctx), param, ctx)


POSITIVE = _Positive(min=1)
PATH_TAGS = click.Choice(get_args(PathTag))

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


def seed_options(default_length: int = DEFAULT_MIN_LENGTH) -> Callable[[Function], Function]:
    """Passes `seeding` and `intervals`."""
    positive = functools.partial(click.option, type=POSITIVE)
    decorators = [
        positive(
            "-l",
            "--min-length",
            metavar="L",
            help=f"Seeds are the MEMs of at least L bases.  [default: {default_length}]",
        ),
        positive("--kmer", metavar="K", help="Instead: every K bases that occur."),
        click.option(
            "--intervals", metavar="BED", help="Instead: these substrings, where they occur."
        ),
        positive("--min-occ", metavar="C", default=1, help="Seeds must occur at least C times."),
        positive("--max-occ", metavar="N", help="Leave out seeds with over N occurrences."),
        positive("--max-tags", metavar="N", help="Leave out seeds with over N tags."),
    ]

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def gathered(**options: Any) -> Any:
            return function(seeding=SeedOptions.taken_from(options, default_length), **options)

        for decorator in reversed(decorators):
            gathered = decorator(gathered)
        return cast(Function, gathered)

    return decorate


def onto_options(purpose: str, default: str = "") -> Callable[[Function], Function]:
    """Passes `onto` and `dictionary`."""
    onto = click.option(
        "--onto",
        metavar="NAME",
        multiple=True,
        help=f"{purpose}: a sample, haplotype or contig, such as GRCh38 or HG002#1. "
        f"Repeat it for more.{default and f'  [default: {default}]'}",
    )
    dictionary = click.option(
        "--dict",
        "dictionary",
        metavar="FILE",
        help="Take the reference's contigs, with their names, lengths and order, from this .dict, "
        ".fai, FASTA or SAM file.",
    )
    return lambda function: onto(dictionary(function))


reference_options = onto_options(
    "The linear reference", "the graph's reference sample, if it names one"
)
