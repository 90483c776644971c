"""The file of `classify --groups`: a tag and its group on each line."""

import csv
from collections.abc import Sequence

from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source, open_source

_LONGEST_LINE = 1 << 16


def groups_of(tags: Sequence[bytes], path: str) -> list[bytes]:
    """One for each tag. A tag that the file lacks is a group of its own."""
    with open_source(path) as source:
        groups = _read(source, set(tags))
    lacking = [tag for tag in tags if tag not in groups]
    if len(lacking) == len(tags):
        raise DataError(
            f"{source.name}: its first column names none of the tags, such as {shown(tags[0])}"
        )
    if lacking:
        log.warning(
            f"{source.name}: has no group for {counted(len(lacking), 'tag')}, such as "
            f"{shown(lacking[0])}; each is a group of its own"
        )
    return [groups.get(tag, tag) for tag in tags]


def _read(source: Source, tags: set[bytes]) -> dict[bytes, bytes]:
    """Lines for other tags, a header among them, do no harm: one file may serve many indexes."""
    groups: dict[bytes, bytes] = {}
    for number, line in source.lines(_LONGEST_LINE):
        where = f"{source.name}: line {number}"
        tag, *rest = _cells(line)
        if line.startswith(b"#") and tag not in tags:
            continue
        if not rest or not (group := rest[0]):
            raise DataError(f"{where}: expected a tag, a tab and its group, found {shown(line)}")
        if tag in tags and groups.setdefault(tag, group) != group:
            raise DataError(f"{where}: {shown(tag)} is in {shown(groups[tag])} already")
    return groups


def _cells(line: bytes) -> list[bytes]:
    """Between tabs, or as a spreadsheet saves them; or else a word and the rest."""
    for separator in "\t,;":
        if separator.encode() in line:
            cells = next(
                csv.reader([line.decode("latin-1").replace("\r", " ")], delimiter=separator)
            )
            return [cell.encode("latin-1").strip() for cell in cells]
    return [cell.strip(b'"') for cell in line.split(maxsplit=1)]
