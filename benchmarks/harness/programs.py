"""The programs that are compared: how each builds an index and finds MEMs."""

import os
import shutil
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from harness.measure import Command

MIN_LENGTH = 31


def wheelermap(*arguments: str | Path) -> Command:
    """Return a command line for the wheelermap beside this interpreter, or else on PATH."""
    folders = [str(Path(sys.executable).parent), *os.get_exec_path()]
    program = shutil.which("wheelermap", path=os.pathsep.join(folders))
    if program is None:
        raise SystemExit("wheelermap is not installed beside this Python or on PATH")
    return [program, *arguments]


def build_command(graph: Path, index: Path) -> Command:
    return wheelermap("build", graph, "-o", index, "--force", "-q")


def query_command(index: Path, reads: list[Path], output: Path, *options: str) -> Command:
    return wheelermap("query", index, *reads, "-l", str(MIN_LENGTH), "-o", output, "-q", *options)


@dataclass(frozen=True)
class Peer:
    """A program that indexes the haplotypes as strings and prints MEMs to standard output."""

    build: Callable[[Path, Path], Command]  # from a FASTA file and the index's prefix
    query: Callable[[Path, Path], Command]  # from the index's prefix and a FASTQ file


PEERS = {
    "ropebwt3": Peer(
        # Its default batch of 7 G symbols would take tens of GB on chr19; medium fits into one.
        build=lambda fasta, index: ["ropebwt3", "build", "-t1", "-m1G", "-d", "-o", index, fasta],
        query=lambda index, reads: ["ropebwt3", "mem", "-t1", f"-l{MIN_LENGTH}", index, reads],
    ),
    "bwa": Peer(
        build=lambda fasta, index: ["bwa", "index", "-p", index, fasta],
        query=lambda index, reads: ["bwa", "fastmap", f"-l{MIN_LENGTH}", index, reads],
    ),
}
