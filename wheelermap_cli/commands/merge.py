"""`wheelermap merge`"""

import click

from wheelermap_cli.commands.options import output_option, quiet_option, threads_option
from wheelermap_cli.commands.results import stats_option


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
    from wheelermap_cli.jobs.merge import merge

    merge(parts, output, header=not no_header, stats=stats, threads=threads)
