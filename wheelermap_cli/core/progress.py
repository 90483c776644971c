"""What a run says about itself on standard error."""

import logging
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Protocol

log = logging.getLogger("wheelermap")


class Progress(Protocol):
    def update(self, count: int, /) -> object: ...


class _NoProgress:
    def update(self, count: int) -> None:
        pass


class _StandardErrorHandler(logging.Handler):
    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        print(f"wheelermap: {prefix}{record.getMessage()}", file=sys.stderr)


@contextmanager
def logging_to_standard_error() -> Iterator[None]:
    """Turn on messages and bars. Without this, as in the Python API, only warnings show."""
    handler, level = _StandardErrorHandler(), log.level
    log.addHandler(handler)
    log.setLevel(logging.INFO)
    try:
        yield
    finally:
        log.removeHandler(handler)
        log.setLevel(level)


@contextmanager
def phases_unlogged() -> Iterator[None]:
    """Only warnings show, for work that is a detail of the run."""
    level = log.level
    log.setLevel(max(log.getEffectiveLevel(), logging.WARNING))
    try:
        yield
    finally:
        log.setLevel(level)


@contextmanager
def progress_bar(description: str, total: int | None = None, unit: str = "") -> Iterator[Progress]:
    """A bar if standard error is a terminal and the run is not quiet; otherwise nothing."""
    if not (log.isEnabledFor(logging.INFO) and sys.stderr and sys.stderr.isatty()):
        yield _NoProgress()
        return
    from tqdm import tqdm

    spaced = f" {unit.strip()}" if unit else ""
    with tqdm(desc=description, total=total, unit=spaced, unit_scale=True, leave=False) as bar:

        def make_room(record: logging.LogRecord) -> bool:
            bar.clear()
            return True

        log.addFilter(make_room)
        try:
            yield bar
        finally:
            log.removeFilter(make_room)
