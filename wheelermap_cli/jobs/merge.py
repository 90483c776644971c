"""From the parts of all shards to the whole graph's seeds in a file."""

from collections.abc import Sequence

from wheelermap_cli.errors import OptionError
from wheelermap_cli.output.formats import format_named_by
from wheelermap_cli.output.results import open_results
from wheelermap_cli.output.summary import RunSummary
from wheelermap_cli.shards.parts.merging import merge_parts
from wheelermap_cli.shards.parts.part_set import open_parts


def merge(
    parts: Sequence[str], output: str, *, header: bool, stats: str | None, threads: int
) -> None:
    summary = RunSummary()
    with open_results(output, stats, summary) as sink, open_parts(parts) as readers:
        made, named = readers[0].request.report.format_name, format_named_by(output)
        if named not in (made, None):
            raise OptionError(
                f"{output}: the parts hold {made}; "
                f"choose another name, or query the shards with --format {named}"
            )
        merge_parts(readers, sink, header=header, threads=threads, summary=summary)
