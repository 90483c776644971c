"""`wheelermap classify`"""

from typing import Any

import click

from wheelermap_cli.commands.options import (
    output_option,
    quiet_option,
    threads_option,
    written_file_option,
)
from wheelermap_cli.commands.query_options import (
    PATH_TAGS,
    paired_option,
    reading_options,
    seed_options,
)
from wheelermap_cli.commands.results import stats_option

_MIN_LENGTH = 31  # so that chance matches are rare


@click.command("classify")
@reading_options
@paired_option
@seed_options(_MIN_LENGTH)
@click.option(
    "--tag",
    type=PATH_TAGS,
    help="What to score.  [default: sample on an index of positions or nodes, else its own tags]",
)
@click.option("--paths", metavar="REGEX", help="Only occurrences on paths whose names match count.")
@click.option(
    "--groups",
    metavar="LIST",
    help="Score groups instead of tags. Each line has a tag and its group, such as a species.",
)
@written_file_option("--totals", help="Write each tag's reads: its own, and those that it shares.")
@written_file_option(
    "--matched",
    multiple=True,
    help="Write the reads or pairs that have a seed. Name it twice for two files of mates.",
)
@written_file_option("--unmatched", multiple=True, help="Likewise, those that have none.")
@stats_option
@output_option
@threads_option
@quiet_option
def command(index: str, reads: tuple[str, ...], output: str, **options: Any) -> None:
    """For each read or pair, name the tag whose seeds cover the most bases.

    \b
    Examples:
      wheelermap classify strains.wm.zarr reads.fq.gz --groups species.tsv --totals totals.tsv
      wheelermap classify human.wm.zarr reads.fq.gz --unmatched clean.fq.gz -o /dev/null
    """
    from wheelermap_cli.jobs.classify import classify

    classify(index, reads, output, **options)
