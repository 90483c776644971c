"""Reads the BED file that labels intervals of a FASTA file's sequences."""

from collections.abc import Iterator
from typing import NamedTuple

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.graph import counted, shown

_MAX_DIGITS = 18
_MAX_LINE_LENGTH = 1 << 24


class Feature(NamedTuple):
    sequence: bytes
    start: int
    end: int
    label: bytes
    line: int


def read_features(source: Source) -> Iterator[Feature]:
    is_first = True
    for number, line in source.lines(_MAX_LINE_LENGTH):
        fields = [field.strip() for field in line.split(b"\t" if b"\t" in line else None)]
        if line.startswith(b"#") or _is_header(fields):
            continue
        if fault := _fault(fields):
            kind = sniff.describe(source.head) if is_first else None
            if kind not in (sniff.BED, None):
                raise DataError(f"{source.name}: seems to be {kind}, not a BED file of labels")
            raise DataError(f"{source.name}: line {number}: {fault}")
        is_first = False
        yield Feature(fields[0], int(fields[1]), int(fields[2]), fields[3], number)
    if is_first:
        raise DataError(f"{source.name}: has no intervals; labels need at least one")


def _is_header(fields: list[bytes]) -> bool:
    if len(fields) > 1 and fields[1].isdigit():  # a sequence may be called "track"
        return False
    names_columns = b" ".join(fields[1:3]).lower() in (b"start end", b"chromstart chromend")
    return names_columns or fields[0].split()[0] in (b"track", b"browser")


def _fault(fields: list[bytes]) -> str | None:
    if len(fields) < 4:
        found = counted(len(fields), "column")
        return f"expected sequence, start, end and label, separated by tabs; found {found}"
    for coordinate in fields[1:3]:
        if not coordinate.isdigit() or len(coordinate) > _MAX_DIGITS:
            return f"expected a whole number as start and end, found {shown(coordinate)}"
    if int(fields[1]) > int(fields[2]):
        return f"the start {int(fields[1])} lies after the end {int(fields[2])}"
    return None if fields[3] else "the label in column 4 is empty"
