"""From one read to a picture of its matches."""

from collections.abc import Iterable, Sequence
from contextlib import closing
from io import BytesIO
from pathlib import Path

from wheelermap_cli.answers.match import Match
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.query.source.source import Source
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import read_batches
from wheelermap_cli.shards.folder import open_indexes
from wheelermap_cli.shards.substrings import Substrings, substrings_of

_IMAGE_FORMATS = ("png", "svg", "pdf")
_FIRST_MARGIN = 1 << 10


def plot_read(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    name: str,
    region: range | None,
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
        substrings = substrings_of(Source(open_indexes(index, in_memory).indexes), None)
        with closing(read_batches(reads, reference=reference, paired=paired)) as batches:
            sequence = _find_read(batches, name.encode(errors="surrogateescape"))
        if sequence is None:
            raise DataError(f"{', '.join(reads)}: no read is named {name}")
        if region is not None and region.start >= len(sequence):
            raise OptionError(f"--region starts beyond {name}, which has {len(sequence):,} bases")
        region = (
            range(len(sequence))
            if region is None
            else range(len(sequence))[region.start : region.stop]
        )
        match, first = _match_around(substrings, sequence, region)
        figure = draw_match(match, name, min_length, top_k, region, first)
        figure.savefig(drawn := BytesIO(), format=image_format)
        image.write(drawn.getvalue())


def _match_around(substrings: Substrings, sequence: bytes, region: range) -> tuple[Match, int]:
    """Of enough of the read that no MEM in the region is cut; and where in the read that starts."""
    margin = _FIRST_MARGIN
    while True:
        first, last = max(region.start - margin, 0), min(region.stop + margin, len(sequence))
        match = Match(substrings, ByteStrings.of([sequence[first:last]]))
        if not any(
            (start == 0 < first or first + end == last < len(sequence))
            and (first + start < region.stop and first + end > region.start)
            for start, end in match.mems(1)
        ):
            return match, first
        margin *= 4


def _find_read(batches: Iterable[ReadBatch], name: bytes) -> bytes | None:
    for batch in batches:
        if name in batch.names.data.tobytes():
            for number, candidate in enumerate(batch.names):
                if candidate == name:
                    return batch.sequences[number]
    return None
