"""The rows of a BED file: a name, a start, an end, and perhaps a label."""

import re
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source

_MAX_DIGITS = 18  # such a number fits in 64 bits
_MAX_LINE_LENGTH = 1 << 24
_COLUMN_TITLES = ([b"start", b"end"], [b"chromstart", b"chromend"], [b"v2", b"v3"])
_DECIMAL = re.compile(rb"\d{1,18}(\.\d{0,18})?([eE]\+?\d{1,2})?")
_QUOTED_CELL = re.compile(rb'"(?:[^"\\]|\\.)*"|[^\s,;"]+')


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
    is_first, titles = True, 0
    for number, line in source.lines(_MAX_LINE_LENGTH):
        if line.startswith(b"#"):
            continue
        columns = _columns(line)
        if titles and _has_row_name(line, titles):
            columns = _columns(line[len(columns[0]) + 1 :])
        if interval := _interval(columns):
            is_first = False
            label = columns[3] if len(columns) > 3 else None
            yield BedRow(columns[0], *interval, label, number)
        elif _has_titles(line):
            titles = len(_cells(line))
        elif not _is_browser_line(line):
            if is_first:
                _refuse_other_kinds(source)
            found = line[:60].decode(errors="replace")
            raise DataError(f"{source.name}: line {number}: expected {expected}, found {found!r}")


def _refuse_other_kinds(source: Source) -> None:
    if (kind := sniff.describe(source.head)) not in (sniff.BED, sniff.SEEDS, sniff.FILE_LIST, None):
        remedy = "; convert it with BEDOPS's `gff2bed`, or give it to `query --annotate`"
        message = f"{source.name}: seems to be {kind}, not a BED file"
        raise DataError(message + remedy * (kind == sniff.GFF))


def _columns(line: bytes) -> list[bytes]:
    """Any blanks separate columns, but between tabs a column may hold spaces or be empty."""
    if line.startswith(b'"'):
        return _quoted_columns(line)
    if b"\t" not in line:
        return line.split(maxsplit=4)
    words = line.split(maxsplit=3)
    cells = [_unquoted(cell.strip()) for cell in line.split(b"\t", 4)]
    if words[:3] == cells[:3] or not _interval(words):
        return cells
    return words[:3] + [rest.partition(b"\t")[0].strip() for rest in words[3:]]


def _quoted_columns(line: bytes) -> list[bytes]:
    """As R writes them, without the row's name: text is quoted, and so a start is not."""
    cells = _QUOTED_CELL.findall(line)
    is_quoted = [cell.startswith(b'"') for cell in cells[1:3]]
    has_row_name = is_quoted == [True, False] or line.startswith(b'""')
    return [_unquoted(cell) for cell in cells[has_row_name:]]


def _unquoted(cell: bytes) -> bytes:
    return cell[1:-1] if len(cell) > 1 and cell[0] == cell[-1] == ord('"') else cell


def _has_row_name(line: bytes, titles: int) -> bool:
    """R puts a row's number first, and has no title for it."""
    cells = _cells(line)
    return len(cells) == titles + 1 > 3 and cells[0].isdigit() and _whole(cells[3]) is not None


def _cells(line: bytes) -> list[bytes]:
    return line.split(b"\t" if b"\t" in line else None)


def _interval(columns: list[bytes]) -> tuple[int, int] | None:
    if len(columns) < 3 or (start := _whole(columns[1])) is None:
        return None
    return None if (end := _whole(columns[2])) is None else (start, end)


def _whole(cell: bytes) -> int | None:
    """R writes 100000 as 1e+05, and pandas may write it as 100000.0."""
    if cell.isdigit():
        return int(cell) if len(cell) <= _MAX_DIGITS else None
    if not _DECIMAL.fullmatch(cell):
        return None
    value = Decimal(cell.decode())
    return int(value) if value < 10**_MAX_DIGITS and value == int(value) else None


def _has_titles(line: bytes) -> bool:
    return any(own[1:3] in _COLUMN_TITLES for own in (_columns(line.lower()), line.lower().split()))


def _is_browser_line(line: bytes) -> bool:
    first, *rest = line.lower().split()
    is_row = bool(rest) and rest[0].isdigit()  # a damaged one, of a sequence called "track"
    return first in (b"track", b"browser") and not is_row
