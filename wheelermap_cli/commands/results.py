"""What `query` and `merge` share: the files that they write, and their closing message."""

import json
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from typing import TYPE_CHECKING

from wheelermap_cli.commands.options import written_file_option
from wheelermap_cli.core.progress import log
from wheelermap_cli.files.packing import Output, format_suffix

if TYPE_CHECKING:
    from wheelermap_cli.output.summary import RunSummary

stats_option = written_file_option("--stats", help="Write totals and histograms as JSON.")


def format_named_by(output: str) -> str | None:
    return {".tsv": "tsv", ".gaf": "gaf"}.get(format_suffix(output))


@contextmanager
def open_results(
    output: str, stats: str | None, always_compress: bool = False
) -> Iterator[tuple[Output, "RunSummary"]]:
    """The output, and the summary to fill."""
    from wheelermap_cli.files.publish import open_output
    from wheelermap_cli.output.summary import RunSummary

    totals = RunSummary()
    with (
        nullcontext() if stats is None else open_output(stats) as stats_file,
        open_output(output, always_compress=always_compress) as sink,
    ):
        yield sink, totals
        if stats_file is not None:
            stats_file.write(json.dumps(totals.as_json(), indent=2).encode() + b"\n")
            stats_file.flush()  # so that a full disk shows before the seeds are published
    log.info(totals)
