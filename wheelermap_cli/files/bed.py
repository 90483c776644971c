"""The rows of a BED file: a name, a start, an end, and perhaps a label."""

from collections.abc import Iterator
from typing import NamedTuple

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

_MAX_DIGITS = 18  # such a number fits in 64 bits
_MAX_LINE_LENGTH = 1 << 24
_COLUMN_TITLES = ([b"start", b"end"], [b"chromstart", b"chromend"])


class BedRow(NamedTuple):
    name: bytes
    start: int
    end: int
    label: bytes | None  # None if there is no fourth column
    line: int


def bed_rows(source: Source, expected: str) -> Iterator[BedRow]:
    """All but comments and headers. `expected` tells the user what a malformed row should hold."""
    if b"\0" in source.head:  # before the first line is refused for it
        _refuse_other_kinds(source)
    is_first = True
    for number, line in source.lines(_MAX_LINE_LENGTH):
        if line.startswith(b"#"):
            continue
        columns = _columns(line)
        if _has_interval(columns):
            is_first = False
            label = columns[3] if len(columns) > 3 else None
            yield BedRow(columns[0], int(columns[1]), int(columns[2]), label, number)
        elif not _is_header(line):
            if is_first:
                _refuse_other_kinds(source)
            found = line[:60].decode(errors="replace")
            raise DataError(f"{source.name}: line {number}: expected {expected}, found {found!r}")


def _refuse_other_kinds(source: Source) -> None:
    if (kind := sniff.describe(source.head)) not in (sniff.BED, sniff.SEEDS, None):
        raise DataError(f"{source.name}: seems to be {kind}, not a BED file")


def _columns(line: bytes) -> list[bytes]:
    """Any blanks separate columns, but between tabs a column may hold spaces or be empty."""
    if b"\t" not in line:
        return line.split(maxsplit=4)
    words = line.split(maxsplit=3)
    cells = [cell.strip() for cell in line.split(b"\t", 4)]
    if words[:3] == cells[:3] or not _has_interval(words):
        return cells
    return words[:3] + [rest.partition(b"\t")[0].strip() for rest in words[3:]]


def _has_interval(columns: list[bytes]) -> bool:
    return len(columns) >= 3 and all(c.isdigit() and len(c) <= _MAX_DIGITS for c in columns[1:3])


def _is_header(line: bytes) -> bool:
    words, cells = line.lower().split(), [cell.strip() for cell in line.lower().split(b"\t")]
    if len(words) > 1 and words[1].isdigit():  # a damaged row of a sequence called "track"
        return False
    has_titles = words[1:3] in _COLUMN_TITLES or cells[1:3] in _COLUMN_TITLES
    return has_titles or words[0] in (b"track", b"browser")
