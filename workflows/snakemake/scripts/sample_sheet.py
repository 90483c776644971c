"""Reads the sample sheet of both workflows: see docs/clusters.md.

Run as a program, it prints the sheet's read sets as JSON, or with `rows` after the sheet its rows.
It needs only the standard library of Python 3.9.
"""

from __future__ import annotations

import codecs
import csv
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

COLUMNS = ("sample", "reads", "reads2", "library", "platform")  # the first two are required
OTHER_TITLES = {"lb": "library", "pl": "platform"}
INTERLEAVED = "interleaved"  # in reads2: the file in reads holds both mates
SAMPLE_NAME = "[A-Za-z0-9][A-Za-z0-9._-]*"
LIBRARY_NAME = r"[ -\[\]-~]*"  # what SAM allows, without the backslash that `map -R` would read
PLATFORMS = (  # of the SAM specification
    "CAPILLARY, DNBSEQ, ELEMENT, HELICOS, ILLUMINA, IONTORRENT, LS454, ONT, PACBIO, SINGULAR, "
    "SOLID, ULTIMA"
)


class SheetError(ValueError):
    """The message names the sheet and the line."""


class ReadSet(NamedTuple):
    """What one command can take: unpaired files, two files of mates, or one interleaved file."""

    files: list[str]  # as the sheet spells them
    paired: bool


class Row(NamedTuple):
    reads: ReadSet
    name: str  # its read group's ID
    read_group: str  # as `map -R` takes it


def read_sample_sheet(path: str) -> dict[str, list[Row]]:
    samples: dict[str, list[dict[str, str]]] = {}
    for cells in _rows(path):
        samples.setdefault(cells["sample"], []).append(cells)
    if not samples:
        raise SheetError(f"{path}: lists no samples")
    return {
        sample: list(map(_row, rows, _numbered(sample, len(rows))))
        for sample, rows in samples.items()
    }


def _numbered(sample: str, count: int) -> list[str]:
    """Several of one sample get +1, +2 and so on, which no sample's name has."""
    return [f"{sample}+{number + 1}" for number in range(count)] if count > 1 else [sample]


def _row(cells: dict[str, str], name: str) -> Row:
    mates = cells.get("reads2")
    files = [cells["reads"], mates] if mates and mates != INTERLEAVED else [cells["reads"]]
    library, platform = cells.get("library"), cells.get("platform", "").upper()
    fields = {"ID": name, "SM": cells["sample"], "LB": library, "PL": platform}
    line = "".join(rf"\t{key}:{value}" for key, value in fields.items() if value)
    return Row(ReadSet(files, paired=bool(mates)), name, f"@RG{line}")


def _sets(rows: list[Row]) -> list[list[Row]]:
    """Unpaired rows that follow each other make one set."""
    sets: list[list[Row]] = []
    for row in rows:
        if not sets or row.reads.paired or sets[-1][0].reads.paired:
            sets.append([])
        sets[-1].append(row)
    return sets


def _joined(rows: list[Row]) -> ReadSet:
    return ReadSet([file for row in rows for file in row.reads.files], rows[0].reads.paired)


def _by_column(header: list[str], cells: list[str]) -> dict[str, str]:
    return dict(zip(header, cells))  # noqa: B905, as Python 3.9 has no `strict`


def _rows(path: str) -> Iterator[dict[str, str]]:
    header: list[str] = []
    for number, cells in _lines(path):
        if header:
            fault = _fault_in_row(header, cells)
        else:
            cells = [OTHER_TITLES.get(cell.lower(), cell.lower()) for cell in cells]
            fault = _fault_in_header(cells)
        if fault:
            raise SheetError(f"{path}: line {number}: {fault}")
        if header:
            yield _by_column(header, cells)
        header = header or cells


def _fault_in_header(cells: list[str]) -> str | None:
    if len(set(cells)) < len(cells) or not set(COLUMNS[:2]) <= set(cells) <= set(COLUMNS):
        return (
            "expected the columns sample and reads, and perhaps reads2 (for mates), library and "
            f"platform; found {cells}"
        )
    return None


def _fault_in_row(header: list[str], cells: list[str]) -> str | None:
    row = _by_column(header, cells)
    if len(cells) > len(header):
        return f"{cells[len(header) :]} is under no column; mates go in a column named reads2"
    if not (row.get("sample") and row.get("reads")):
        return f"expected a sample and its reads, found {cells}"
    if not re.fullmatch(SAMPLE_NAME, row["sample"]):
        return f"a sample names files, and {row['sample']!r} does not match {SAMPLE_NAME}"
    if row["reads"] == row.get("reads2"):
        return f"reads and reads2 are one file; if it holds both mates, put {INTERLEAVED} in reads2"
    if not re.fullmatch(LIBRARY_NAME, row.get("library", "")):
        return f"a library's name takes printable ASCII without backslashes, not {row['library']!r}"
    if row.get("platform") and row["platform"].upper() not in PLATFORMS.split(", "):
        return f"SAM knows no platform {row['platform']!r}; leave it empty, or take {PLATFORMS}"
    return None


def _lines(path: str) -> Iterator[tuple[int, list[str]]]:
    """The number and cells of each line that has any, without blanks and empty last cells."""
    lines = _text(path).splitlines()
    first = next(filter(str.strip, lines), "")
    delimiter = next((mark for mark in "\t,;" if mark in first.strip()), "\t")
    for number, line in enumerate(lines, 1):
        try:
            row = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
        except csv.Error as error:
            raise SheetError(f"{path}: line {number}: {error}") from None
        cells = [cell.strip() for cell in row]
        while cells and not cells[-1]:
            cells.pop()
        if cells:
            yield number, cells


def _text(path: str) -> str:
    try:
        data = Path(path).read_bytes()
        is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
        return data.decode("utf-16" if is_wide else "utf-8-sig")
    except OSError as error:
        raise SheetError(f"{path}: {error.strerror}") from None
    except UnicodeDecodeError as error:
        line = 1 + error.object.count(b"\n", 0, error.start)
        raise SheetError(f"{path}: line {line}: is not text; save it as TSV in UTF-8") from None


def _jobs(path: str, by_row: bool) -> Iterator[dict[str, object]]:
    for sample, rows in read_sample_sheet(path).items():
        sets = _sets(rows)
        for number, name in enumerate(_numbered(sample, len(sets))):
            files, paired = _joined(sets[number])
            job = {"id": name, "sample": sample, "single_end": not paired, "files": files}
            if not by_row:
                yield job
                continue
            for row in sets[number]:
                own = {"id": row.name, "files": row.reads.files, "read_group": row.read_group}
                yield job | own | {"set": name, "row": rows.index(row)}


if __name__ == "__main__":
    try:
        print(json.dumps(list(_jobs(sys.argv[1], by_row=sys.argv[2:] == ["rows"]))))
    except SheetError as error:
        sys.exit(f"error: {error}")
