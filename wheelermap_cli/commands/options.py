"""The options that several commands share."""

import logging
from collections.abc import Callable
from typing import Any, TypeVar

import click

from wheelermap_cli.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])

output_option = click.option(
    "-o",
    "--output",
    metavar="FILE",
    default="-",
    help="Write here instead of to standard output. A name ending in .gz is compressed.",
)

threads_option = click.option(
    "-t",
    "--threads",
    type=click.IntRange(min=1),
    metavar="N",
    default=1,
    show_default=True,
    help="Threads to use. The result does not depend on it.",
)


def _silence(context: click.Context, option: click.Parameter, quiet: bool) -> None:
    if quiet:
        log.setLevel(logging.ERROR)


quiet_option = click.option(
    "-q",
    "--quiet",
    is_flag=True,
    expose_value=False,
    callback=_silence,
    help="Print nothing on standard error but errors.",
)


def bundle_output_options(function: Function) -> Function:
    """Passes `output` and `force`."""
    output = click.option(
        "-o", "--output", metavar="BUNDLE", required=True, help="The directory to write."
    )
    force = click.option(
        "--force", is_flag=True, help="Replace an existing bundle, once the new one is whole."
    )
    return output(force(function))
