"""Reads the sample sheet of both workflows: see docs/clusters.md.

Run as a program, it prints the sheet's read sets as JSON. It needs only the standard library.
"""

import codecs
import csv
import json
import re
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

COLUMNS = ("sample", "reads", "reads2")
INTERLEAVED = "interleaved"  # in reads2: the file in reads holds both mates
SAMPLE_NAME = "[A-Za-z0-9][A-Za-z0-9._-]*"


class SheetError(ValueError):
    """The message names the sheet and the line."""


class ReadSet(NamedTuple):
    """What one command can take: unpaired files, two files of mates, or one interleaved file."""

    files: list[str]  # as the sheet spells them
    paired: bool


def read_sample_sheet(path: str) -> dict[str, list[ReadSet]]:
    samples: dict[str, list[ReadSet]] = {}
    for row in _rows(path):
        sets, mates = samples.setdefault(row["sample"], []), row.get("reads2")
        if mates:
            files = [row["reads"]] if mates == INTERLEAVED else [row["reads"], mates]
            sets.append(ReadSet(files, paired=True))
        elif sets and not sets[-1].paired:
            sets[-1].files.append(row["reads"])
        else:
            sets.append(ReadSet([row["reads"]], paired=False))
    if not samples:
        raise SheetError(f"{path}: lists no samples")
    return samples


def _rows(path: str) -> Iterator[dict[str, str]]:
    header: list[str] = []
    for number, cells in _lines(path):
        if header:
            fault = _fault_in_row(header, cells)
        else:
            cells = [cell.lower() for cell in cells]
            fault = _fault_in_header(cells)
        if fault:
            raise SheetError(f"{path}: line {number}: {fault}")
        if header:
            yield dict(zip(header, cells, strict=False))
        header = header or cells


def _fault_in_header(cells: list[str]) -> str | None:
    if sorted(cells) not in (sorted(COLUMNS), sorted(COLUMNS[:2])):
        return f"expected the columns sample, reads and, for mates, reads2; found {cells}"
    return None


def _fault_in_row(header: list[str], cells: list[str]) -> str | None:
    row = dict(zip(header, cells, strict=False))
    if len(cells) > len(header):
        return f"{cells[len(header) :]} is under no column; mates go in a column named reads2"
    if not (row.get("sample") and row.get("reads")):
        return f"expected a sample and its reads, found {cells}"
    if not re.fullmatch(SAMPLE_NAME, row["sample"]):
        return f"a sample names files, and {row['sample']!r} does not match {SAMPLE_NAME}"
    if row["reads"] == row.get("reads2"):
        return f"reads and reads2 are one file; if it holds both mates, put {INTERLEAVED} in reads2"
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


def _named_sets(path: str) -> Iterator[dict[str, object]]:
    """The sets of a sample that has several get +1, +2 and so on, which no sample's name has."""
    for sample, sets in read_sample_sheet(path).items():
        for number, (files, paired) in enumerate(sets, 1):
            name = f"{sample}+{number}" if len(sets) > 1 else sample
            yield {"id": name, "sample": sample, "single_end": not paired, "files": files}


if __name__ == "__main__":
    try:
        print(json.dumps(list(_named_sets(sys.argv[1]))))
    except SheetError as error:
        sys.exit(f"error: {error}")
