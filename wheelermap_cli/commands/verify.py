"""`wheelermap verify`"""

import click

from wheelermap_cli.commands.options import quiet_option, unused_threads_option


@click.command("verify")
@click.argument("bundle")
@unused_threads_option
@quiet_option
def command(bundle: str) -> None:
    """Check every checksum of a bundle or a folder of shards. Damage gives exit status 1.

    \b
    Example:
      wheelermap verify graph.wm.zarr
    """
    from wheelermap_cli.jobs.describe import verify

    verify(bundle)
