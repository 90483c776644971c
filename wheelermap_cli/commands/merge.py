"""`wheelermap merge`"""

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.results import format_named_by, open_results, stats_option
from wheelermap_cli.errors import OptionError


@click.command("merge")
@click.argument("parts", nargs=-1, required=True)
@click.option("--no-header", is_flag=True, help="Leave out TSV's header, for joining with cat.")
@stats_option
@output_option
@threads_option
@quiet_option
def command(
    parts: tuple[str, ...], no_header: bool, stats: str | None, output: str, threads: int
) -> None:
    """Join PARTS, one from `query --partial` on each shard, into the whole graph's result.

    The format and all other options are those of the queries.

    \b
    Example:
      wheelermap merge parts/*.part -o seeds.tsv
    """
    from wheelermap_cli.shards.merging import merge_parts
    from wheelermap_cli.shards.part_set import open_parts

    with open_results(output, stats) as (sink, totals), open_parts(parts) as readers:
        made, named = readers[0].request.settings()["--format"], format_named_by(output)
        if named not in (made, None):
            raise OptionError(
                f"{output}: the parts hold {made}; "
                f"choose another name, or query the shards with --format {named}"
            )
        merge_parts(
            readers,
            sink,
            header=not no_header,
            threads=threads,
            summary=totals,
        )
