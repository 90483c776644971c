"""The programs that are compared, and how each builds its index."""

import os
import shutil
import sys
from importlib.util import find_spec
from pathlib import Path

from harness.measure import Command

MIN_LENGTH = 31
OURS = "wheelermap"
BASELINE = "baseline"  # another version of it
MAPPERS = ["bwa", "minimap2", "minibwa"]
PEERS = ["ropebwt3", *MAPPERS]


def wheelermap(*arguments: str | Path) -> Command:
    """Return a command line for the wheelermap beside this interpreter, or else on PATH."""
    folders = [str(Path(sys.executable).parent), *os.get_exec_path()]
    program = shutil.which("wheelermap", path=os.pathsep.join(folders))
    if program is None:
        raise SystemExit("wheelermap is not installed beside this Python or on PATH")
    return [program, *arguments]


def our_sources() -> list[Path]:
    """The files that decide what wheelermap does, found without importing it."""
    package = find_spec("wheelermap_cli")
    if package is None or package.origin is None:
        raise SystemExit("wheelermap is not installed for this Python")
    files = Path(package.origin).parent.rglob("*")
    return sorted(path for path in files if path.suffix in (".py", ".so"))


def build_command(graph: Path, index: Path) -> Command:
    return wheelermap("build", graph, "-o", index, "--force", "-q")


def query_command(index: Path, reads: list[Path], output: Path, *options: str) -> Command:
    return wheelermap("query", index, *reads, "-l", str(MIN_LENGTH), "-o", output, "-q", *options)


def index_arguments(program: str, source: Path, index: Path) -> Command:
    arguments: dict[str, Command] = {
        # Its default batch of 7 G symbols would take tens of GB on chr19; medium fits into one.
        "ropebwt3": ["build", "-t1", "-m1G", "-d", "-o", index, source],
        "bwa": ["index", "-p", index, source],
        "minibwa": ["index", "-t1", source, index],
    }
    return arguments.get(program) or build_command(source, index)[1:]
