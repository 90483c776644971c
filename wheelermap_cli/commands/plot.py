"""`wheelermap plot`"""

from io import BytesIO
from pathlib import Path

import click

from wheelermap_cli.commands.options import quiet_option, unused_threads_option
from wheelermap_cli.commands.query_options import POSITIVE, reading_options
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.query.options import DEFAULT_MIN_LENGTH

_IMAGE_FORMATS = ("png", "svg", "pdf")


@click.command("plot")
@reading_options
@click.option("--read", "name", metavar="NAME", required=True, help="The read to draw.")
@click.option(
    "-l",
    "--min-length",
    type=POSITIVE,
    metavar="L",
    default=DEFAULT_MIN_LENGTH,
    show_default=True,
    help="Draw the MEMs of at least L bases.",
)
@click.option(
    "--top-k",
    type=POSITIVE,
    metavar="K",
    default=3,
    show_default=True,
    help="Name the K most frequent tags of each MEM.",
)
@click.option("-o", "--output", metavar="IMAGE", required=True, help="A .png, .svg or .pdf file.")
@unused_threads_option
@quiet_option
def command(
    index: str,
    reads: tuple[str, ...],
    reference: str | None,
    in_memory: bool,
    name: str,
    min_length: int,
    top_k: int,
    output: str,
) -> None:
    """Draw a read's matching statistics, its MEMs, and their tags with counts.

    Needs matplotlib, which the `plot` extra installs.

    \b
    Example:
      wheelermap plot graph.wm.zarr reads.fq --read read1 -o read1.png
    """
    image_format = "png" if output == "-" else Path(output).suffix[1:].lower()
    if image_format not in _IMAGE_FORMATS:
        raise OptionError(f"{output}: the image's name must end in .png, .svg or .pdf")
    try:
        from wheelermap_cli.output.plot import draw_match
    except ModuleNotFoundError as error:
        raise DataError(f"plot needs {error.name}: install wheelermap's `plot` extra") from None
    from wheelermap_cli.api import WheelerMap
    from wheelermap_cli.files.publish import open_output

    with open_output(output) as image:
        match = WheelerMap.open(index, in_memory).match(_find_read(reads, reference, name))
        draw_match(match, name, min_length, top_k).savefig(drawn := BytesIO(), format=image_format)
        image.write(drawn.getvalue())


def _find_read(paths: tuple[str, ...], reference: str | None, name: str) -> bytes:
    from wheelermap_cli.reads.reader import read_batches

    wanted = name.encode(errors="surrogateescape")
    for batch in read_batches(paths, reference=reference):
        if wanted in batch.names.data.tobytes():
            for number, candidate in enumerate(batch.names):
                if candidate == wanted:
                    return batch.sequences[number]
    raise DataError(f"{', '.join(paths)}: no read is named {name}")
