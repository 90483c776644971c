"""Reads the BED file that labels intervals of a FASTA file's sequences."""

from collections.abc import Iterator
from typing import NamedTuple

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.bed import bed_rows
from wheelermap_cli.files.source import Source


class Feature(NamedTuple):
    sequence: bytes
    start: int
    end: int
    label: bytes
    line: int


def read_features(source: Source) -> Iterator[Feature]:
    line = 0
    for sequence, start, end, label, line in bed_rows(source, "a whole number as start and end"):
        where = f"{source.name}: line {line}"
        if label is None:
            raise DataError(f"{where}: expected sequence, start, end and label; found 3 columns")
        if not label:
            raise DataError(f"{where}: the label in column 4 is empty")
        if start > end:
            raise DataError(f"{where}: the start {start} lies after the end {end}")
        yield Feature(sequence, start, end, label, line)
    if not line:
        raise DataError(f"{source.name}: has no intervals; labels need at least one")
