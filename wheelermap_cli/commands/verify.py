"""`wheelermap verify`"""

import click

from wheelermap_cli.bundle import open_bundle
from wheelermap_cli.commands.options import quiet_option, unused_threads_option
from wheelermap_cli.core.progress import log


@click.command("verify")
@click.argument("bundle")
@unused_threads_option
@quiet_option
def command(bundle: str) -> None:
    """Read a whole bundle and check every checksum. Damage is named, with exit status 1.

    \b
    Example:
      wheelermap verify graph.wm.zarr
    """
    opened = open_bundle(bundle)
    opened.verify()
    log.info(f"{bundle}: intact ({len(opened.sizes)} arrays, {sum(opened.sizes.values()):,} bytes)")
