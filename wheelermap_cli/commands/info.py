"""`wheelermap info`"""

import click

from wheelermap_cli.commands.options import output_option, quiet_option, unused_threads_option


@click.command("info")
@click.argument("bundle")
@click.option("--json", "as_json", is_flag=True, help="Print JSON instead of a table.")
@output_option
@unused_threads_option
@quiet_option
def command(bundle: str, as_json: bool, output: str) -> None:
    """Describe a tags bundle, an index or a folder of shards: counts, and bytes per part.

    \b
    Example:
      wheelermap info graph.wm.zarr --json
    """
    from wheelermap_cli.jobs.describe import describe

    describe(bundle, output, as_json=as_json)
