"""Runs odgi's bindings in a process of their own, as they may hang or crash on a bad file."""

import signal
import subprocess
import sys
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.files.publish import scratch_directory
from wheelermap_cli.graphs.graph import MAX_SEGMENTS, SEQUENCE_CODES
from wheelermap_cli.graphs.odgi.layout import OdgiContent

# What the bindings may spend on a file that the built-in reader could not check.
BASE_SECONDS = 20.0
SECONDS_PER_BYTE = 1e-6
BASE_MEMORY = 2 << 30
MEMORY_PER_BYTE = 16


class BindingsError(Exception):
    """Says in a few words how the bindings failed."""


def load_with_bindings(data: bytearray, is_checked: bool) -> OdgiContent:
    seconds = None if is_checked else BASE_SECONDS + SECONDS_PER_BYTE * len(data)
    memory = 0 if is_checked else BASE_MEMORY + MEMORY_PER_BYTE * len(data)
    with scratch_directory() as scratch:
        # The bindings want a plain file, and the input may have been compressed or piped.
        (scratch / "graph.og").write_bytes(data)
        _run_worker(scratch, seconds, memory)
        return _collect(scratch)


def _run_worker(scratch: Path, seconds: float | None, memory: int) -> None:
    command = [sys.executable, "-m", f"{__package__}.worker", str(scratch), str(memory)]
    try:
        worker = subprocess.run(
            command, stdin=subprocess.DEVNULL, capture_output=True, timeout=seconds
        )
    except subprocess.TimeoutExpired:
        raise BindingsError(f"no answer after {seconds:.0f} seconds") from None
    if worker.returncode < 0:
        raise BindingsError(f"killed by a signal: {signal.strsignal(-worker.returncode)}")
    if worker.returncode:
        said = worker.stderr.decode(errors="replace").strip().splitlines()
        raise BindingsError(said[-1] if said else f"exit status {worker.returncode}")


def _collect(scratch: Path) -> OdgiContent:
    def numbers(name: str) -> NDArray[np.int64]:
        return np.fromfile(scratch / name, np.int64)

    ids = numbers("node_ids")
    bases = SEQUENCE_CODES[np.fromfile(scratch / "sequences", np.uint8)]
    steps = np.fromfile(scratch / "steps", np.uint32)
    if len(ids) > MAX_SEGMENTS:
        raise BindingsError(f"they give more than {MAX_SEGMENTS:,} nodes, the limit")
    names = ByteStrings(np.fromfile(scratch / "names", np.uint8), numbers("name_starts"))
    return OdgiContent(
        ids.tolist(), bases, numbers("node_starts"), list(names), steps, numbers("path_starts")
    )
