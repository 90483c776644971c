"""From one read to a picture of its matches."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from io import BytesIO
from pathlib import Path

from wheelermap_cli.api import WheelerMap
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import read_batches

_IMAGE_FORMATS = ("png", "svg", "pdf")


def plot_read(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    name: str,
    min_length: int,
    top_k: int,
    paired: bool,
    reference: str | None,
    in_memory: bool,
) -> None:
    image_format = "png" if output == "-" else Path(output).suffix[1:].lower()
    if image_format not in _IMAGE_FORMATS:
        raise OptionError(f"{output}: the image's name must end in .png, .svg or .pdf")
    try:
        from wheelermap_cli.output.plot import draw_match
    except ModuleNotFoundError as error:
        raise DataError(f"plot needs {error.name}: install wheelermap's `plot` extra") from None
    with open_output(output) as image:
        wheeler_map = WheelerMap.open(index, in_memory)
        with closing(read_batches(reads, reference=reference, paired=paired)) as batches:
            sequence = _find_read(batches, name.encode(errors="surrogateescape"))
        if sequence is None:
            raise DataError(f"{', '.join(reads)}: no read is named {name}")
        figure = draw_match(wheeler_map.match(sequence), name, min_length, top_k)
        figure.savefig(drawn := BytesIO(), format=image_format)
        image.write(drawn.getvalue())


def _find_read(batches: Iterable[ReadBatch], name: bytes) -> bytes | None:
    for batch in batches:
        if name in batch.names.data.tobytes():
            for number, candidate in enumerate(batch.names):
                if candidate == name:
                    return batch.sequences[number]
    return None
