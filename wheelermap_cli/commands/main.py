"""The `wheelermap` command: finds the subcommand, and turns its failures into exit statuses."""

import atexit
import errno
import gc
import importlib
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from types import FrameType
from typing import Any, NoReturn

import click

from wheelermap_cli import __version__
from wheelermap_cli.core.progress import logging_to_standard_error
from wheelermap_cli.errors import DataError, OptionError, printable

# Listed here so that a run imports only its own command, and --help none.
_COMMANDS = {
    "extract-tags": "Write a graph's haplotypes and their tags as a tags bundle.",
    "build": "Build an index from a tags bundle or a graph.",
    "query": "Find the seeds of reads, and the tags of each seed.",
    "classify": "Say which sample, or group of them, each read matches best.",
    "coverage": "Give the depth of the reads' seeds on each segment, or on a reference.",
    "map": "Align reads to the graph, as GAF, SAM or BAM.",
    "tag-stats": "Print the tag statistics of reads, a row per base.",
    "info": "Describe a bundle: counts and bytes per part.",
    "verify": "Check every checksum of a bundle.",
    "upgrade": "Write a bundle of an older format in the present one.",
    "split": "Cut a graph into shards that are indexed separately.",
    "join": "Make one index of the indexes of shards.",
    "merge": "Combine the partial results of shards.",
    "plot": "Draw a read's matches and their tags.",
}
_SIGNAL_BASE = 128  # shells report death by a signal as this plus its number

_version_option = click.version_option(__version__, "--version", message="wheelermap %(version)s")


class _Program(click.Group):
    def list_commands(self, ctx: click.Context) -> list[str]:
        return list(_COMMANDS)

    def get_command(self, ctx: click.Context, cmd_name: str) -> click.Command | None:
        if cmd_name in _COMMANDS and cmd_name not in self.commands:
            module = importlib.import_module(f"{__package__}.{cmd_name.replace('-', '_')}")
            self.add_command(_version_option(module.command), cmd_name)
        return self.commands.get(cmd_name)

    def format_commands(self, ctx: click.Context, formatter: click.HelpFormatter) -> None:
        with formatter.section("Commands"):
            formatter.write_dl(list(_COMMANDS.items()))

    def invoke(self, ctx: click.Context) -> Any:
        # Nothing here multiplies matrices, and OpenBLAS would start a spinning thread per core.
        os.environ["OPENBLAS_NUM_THREADS"] = "1"
        atexit.register(gc.freeze)  # a last search for cycles is a twentieth of a short run
        with _failures_as_statuses(), _unwinding_on_signals(), logging_to_standard_error():
            return super().invoke(ctx)


@contextmanager
def _failures_as_statuses() -> Iterator[None]:
    try:
        yield
    except OptionError as error:
        _fail(str(error), 2)
    except DataError as error:
        _fail(str(error), 1)
    except BrokenPipeError:
        _exit(_SIGNAL_BASE + signal.SIGPIPE)
    except (MemoryError, OSError) as error:
        _fail(_explain(error), 1)
    except RuntimeError as error:
        if "can't start new thread" not in str(error):
            raise
        _fail(
            "cannot start a thread; ask for fewer with -t, or raise the job's limit of processes "
            "(ulimit -u) or of memory (ulimit -v)",
            1,
        )
    except KeyboardInterrupt:
        _exit(_SIGNAL_BASE + signal.SIGINT)


def _explain(error: MemoryError | OSError) -> str:
    if isinstance(error, MemoryError) or error.errno == errno.ENOMEM:
        return "out of memory; allow the job more, or shard the graph with `build --max-memory`"
    if error.filename is None or error.strerror is None:
        return str(error)
    return f"{error.filename}: {error.strerror.lower()}"


def _fail(message: str, status: int) -> NoReturn:
    click.echo(f"wheelermap: error: {printable(message)}", err=True)
    _exit(status)


def _exit(status: int) -> NoReturn:
    # Python flushes standard output as it exits, which could block or fail a second time.
    if sys.__stdout__ is not None and sys.stdout is sys.__stdout__:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.__stdout__.fileno())
    sys.exit(status)


@contextmanager
def _unwinding_on_signals() -> Iterator[None]:
    """Let a scheduler's SIGTERM, or a lost terminal, run the clean-up that Ctrl-C does."""

    def stop(number: int, frame: FrameType | None) -> None:
        _exit(_SIGNAL_BASE + number)

    # One that is ignored, as under nohup, stays so.
    caught = [n for n in (signal.SIGTERM, signal.SIGHUP) if signal.getsignal(n) == signal.SIG_DFL]
    for number in caught:
        signal.signal(number, stop)
    try:
        yield
    finally:
        for number in caught:
            signal.signal(number, signal.SIG_DFL)


@click.group("wheelermap", cls=_Program, context_settings={"help_option_names": ["-h", "--help"]})
@_version_option
def main() -> None:
    """Exact read seeding on pangenomes: each seed's distinct graph positions.

    \b
    Example:
      wheelermap build graph.gfa.gz -o graph.wm.zarr
      wheelermap query graph.wm.zarr reads.fq.gz > seeds.tsv
    """
