"""The options that several commands share."""

import functools
import logging
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar, cast

import click

from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import OptionError

Function = TypeVar("Function", bound=Callable[..., Any])

# A FILE is always one that is written.
_PATH_METAVARS = ("FILE", "BUNDLE", "BED", "FASTA", "VCF", "LIST")

_threads = functools.partial(
    click.option, "-t", "--threads", type=click.IntRange(min=1), metavar="N", default=1
)
threads_option = _threads(
    show_default=True, help="Threads to use. The result does not depend on it."
)
unused_threads_option = _threads(
    expose_value=False, help="Accepted for pipelines; this command takes one thread."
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


def written_file_option(*flags: str, **settings: Any) -> Callable[[Function], Function]:
    """An option that names a file to write, which may be nothing else that the command names."""

    def decorate(function: Function) -> Function:
        @functools.wraps(function)
        def checked(*arguments: Any, **options: Any) -> Any:
            _refuse_overwriting(click.get_current_context(), flags[0])
            return function(*arguments, **options)

        return click.option(*flags, metavar="FILE", **settings)(cast(Function, checked))

    return decorate


output_option = written_file_option(
    "-o",
    "--output",
    default="-",
    help="Write here instead of to standard output. A name ending in .gz, .zst, .bz2 or .xz is "
    "compressed.",
)


def _refuse_overwriting(context: click.Context, flag: str) -> None:
    named = [
        (parameter, path)
        for parameter in context.command.params
        if isinstance(parameter, click.Argument) or parameter.metavar in _PATH_METAVARS
        for value in [context.params.get(parameter.name or "")]
        for path in (value if isinstance(value, tuple) else [value])
        if path is not None
    ]
    for written in (path for parameter, path in named if flag in parameter.opts):
        for parameter, other in named:
            if flag in parameter.opts:
                continue
            if written == other == "-" and parameter.metavar == "FILE":
                raise OptionError(f"{flag} and {parameter.opts[0]} cannot share standard output")
            dash = "/dev/stdout" if parameter.metavar == "FILE" else "/dev/stdin"
            if written != "-" and _writes_over(
                Path(written), Path(dash if other == "-" else other)
            ):
                raise OptionError(f"{flag} {written} would write over {other}; choose another name")


def _writes_over(written: Path, other: Path) -> bool:
    """Whether it is the same file under any name, or lies in the other, which is then a bundle."""
    with suppress(OSError):
        if written.samefile(other):
            return written.is_file() or written.is_dir()
    return Path(os.path.realpath(written)).is_relative_to(os.path.realpath(other))


def bundle_output_options(function: Function) -> Function:
    """Passes `output` and `force`."""
    output = click.option(
        "-o", "--output", metavar="BUNDLE", required=True, help="The directory to write."
    )
    force = click.option(
        "--force", is_flag=True, help="Replace an existing bundle, once the new one is whole."
    )
    return output(force(function))
