"""`wheelermap tag-stats`"""

from functools import partial

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.query_options import reading_options


@click.command("tag-stats")
@reading_options
@output_option
@threads_option
@quiet_option
def command(
    index: str,
    reads: tuple[str, ...],
    reference: str | None,
    in_memory: bool,
    output: str,
    threads: int,
) -> None:
    """Print the tag statistics of READS, a row per base: len, pos, rank, run, up and down.

    \b
    Example:
      wheelermap tag-stats graph.wm.zarr reads.fq -o statistics.tsv
    """
    from wheelermap_cli.files.publish import open_output
    from wheelermap_cli.output.streaming import STATISTICS_HEADER, statistics_text, stream
    from wheelermap_cli.query.index_file import IndexFile
    from wheelermap_cli.reads.reader import read_batches

    with open_output(output) as sink:
        index_file = IndexFile(index, in_memory)
        batches = read_batches(reads, reference=reference)
        text_of = partial(statistics_text, index=index_file.index)
        stream(index_file, batches, text_of, STATISTICS_HEADER, sink, threads)
