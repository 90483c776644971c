"""What a whole process costs."""

import os
import shlex
import signal
import subprocess
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

Command = Sequence[str | Path]

_LAUNCHER = Path(__file__).with_name("launcher.py")
_NOWHERE = Path(os.devnull)


@dataclass(frozen=True)
class Usage:
    cpu: float  # user and system seconds, with every thread and every child waited for
    wall: float
    peak: int  # resident bytes, mapped files included
    anonymous_peak: int = 0  # resident bytes without mapped files; known only by polling
    was_stopped: bool = False  # at the limit on its CPU time


def measure(
    command: Command,
    stdout: Path = _NOWHERE,
    *,
    repeats: int = 1,
    poll_seconds: float = 0,
    cpu_limit: int = 0,
) -> Usage:
    """Return the least times and the most memory over the runs. A failed run raises SystemExit."""
    words = [str(word) for word in command]
    print(f"$ {shlex.join(words)}", file=sys.stderr, flush=True)
    runs = [_run(words, [str(stdout), str(poll_seconds), str(cpu_limit)]) for _ in range(repeats)]
    return Usage(
        min(run.cpu for run in runs),
        min(run.wall for run in runs),
        max(run.peak for run in runs),
        max(run.anonymous_peak for run in runs),
        all(run.was_stopped for run in runs),
    )


def _run(words: list[str], settings: list[str]) -> Usage:
    launch = [sys.executable, "-I", "-S", str(_LAUNCHER), *settings, *words]
    result = subprocess.run(launch, capture_output=True, text=True, errors="replace")
    if result.returncode or not result.stdout.startswith(("0 ", f"-{signal.SIGXCPU} ")):
        raise SystemExit(f"{result.stderr}failed: {shlex.join(words)}")
    status, cpu, wall, peak, anonymous_peak = result.stdout.split()
    return Usage(float(cpu), float(wall), int(peak), int(anonymous_peak), status != "0")
