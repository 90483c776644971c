"""The files that a run writes, and its closing message."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import Any, Protocol

from wheelermap_cli.core.progress import log
from wheelermap_cli.files.packing import Output
from wheelermap_cli.files.publish import open_output


class Summary(Protocol):
    def as_json(self) -> dict[str, Any]: ...


@contextmanager
def open_results(
    output: str, stats: str | None, summary: Summary, always_compress: bool = False
) -> Iterator[Output]:
    """The block fills the output and the summary, which then goes to `stats` and to the log."""
    with (
        nullcontext() if stats is None else open_output(stats) as stats_file,
        open_output(output, always_compress=always_compress) as sink,
    ):
        yield sink
        if stats_file is not None:
            stats_file.write(json.dumps(summary.as_json(), indent=2).encode() + b"\n")
            stats_file.flush()  # so that a full disk shows before the result is published
    log.info(summary)
