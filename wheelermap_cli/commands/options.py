"""The options that several commands share."""

import functools
import logging
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from wheelermap_cli.errors import OptionError
from wheelermap_cli.progress import log

Function = TypeVar("Function", bound=Callable[..., Any])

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


def output_option(function: Function) -> Function:
    """Passes `output`, having checked that it would not replace one of the command's inputs."""

    @functools.wraps(function)
    def checked(*arguments: Any, **options: Any) -> Any:
        _refuse_to_replace_input(click.get_current_context())
        return function(*arguments, **options)

    option = click.option(
        "-o",
        "--output",
        metavar="FILE",
        default="-",
        help="Write here instead of to standard output. A name ending in .gz is compressed.",
    )
    return option(cast(Function, checked))


def _refuse_to_replace_input(context: click.Context) -> None:
    output = context.params["output"]
    if output == "-" or not Path(output).is_file():
        return
    for parameter in context.command.params:
        if parameter.name == "output" or isinstance(parameter.type, click.Choice):
            continue
        value = context.params.get(parameter.name or "")
        for path in value if isinstance(value, tuple) else [value]:
            with suppress(OSError):
                if isinstance(path, str | Path) and Path(path).samefile(output):
                    raise OptionError(f"{output}: -o would replace a file that this run uses")


def bundle_output_options(function: Function) -> Function:
    """Passes `output` and `force`."""
    output = click.option(
        "-o", "--output", metavar="BUNDLE", required=True, help="The directory to write."
    )
    force = click.option(
        "--force", is_flag=True, help="Replace an existing bundle, once the new one is whole."
    )
    return output(force(function))
