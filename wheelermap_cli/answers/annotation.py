"""Reads the features of a BED, GFF3 or GTF file."""

import re
from collections import Counter
from collections.abc import Iterator
from urllib.parse import unquote_to_bytes

from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.bed import bed_rows
from wheelermap_cli.files.source import Source
from wheelermap_cli.output.tables import list_item
from wheelermap_cli.query.options import DEFAULT_FEATURE_TYPE
from wheelermap_cli.tagging.label_bed import Feature

_LONGEST_LINE = 1 << 24
_TYPES_SHOWN = 6
_COORDINATE = re.compile(rb"\d{1,18}")
_ATTRIBUTE = re.compile(rb'([^\s=;]+)(?:=([^;]*)|\s+"([^"]*)"|\s+([^;]*))')


def read_annotation(source: Source, feature_type: str | None) -> Iterator[Feature]:
    """A feature without a name goes by its place."""
    kind = sniff.describe(source.head)
    if kind == sniff.GFF:
        features = _of_gff(source, (feature_type or DEFAULT_FEATURE_TYPE).encode(errors="replace"))
    elif kind not in (sniff.BED, sniff.FILE_LIST, None):
        raise DataError(f"{source.name}: seems to be {kind}; --annotate takes BED, GFF3 or GTF")
    elif feature_type is not None:
        raise OptionError(f"--feature-type is for GFF3 and GTF, and {source.name} is neither")
    else:
        rows = bed_rows(source, "a contig, a start and an end")
        features = (Feature(*row[:3], row.label or b"", row.line) for row in rows)
    for feature in features:
        if feature.start > feature.end:
            raise DataError(f"{source.name}: line {feature.line}: the start lies after the end")
        name = b"%b:%d-%d" % feature[:3] if feature.label in (b"", b".") else feature.label
        yield feature._replace(label=list_item(name))


def _of_gff(source: Source, wanted: bytes) -> Iterator[Feature]:
    types = Counter[bytes]()
    for number, line in source.lines(_LONGEST_LINE):
        if line.startswith((b"##FASTA", b">")):
            break
        if line.startswith((b"#", b"track ", b"browser ")):
            continue
        cells = line.split(b"\t", 8)
        if len(cells) < 8 or not all(map(_COORDINATE.fullmatch, cells[3:5])) or not int(cells[3]):
            raise DataError(
                f"{source.name}: line {number}: expected nine columns between tabs, with a start "
                f"and an end from 1, found {shown(line)}"
            )
        types[cells[2]] += 1
        if cells[2] == wanted:
            name = _name_in(b"".join(cells[8:]), wanted)
            yield Feature(
                unquote_to_bytes(cells[0]), int(cells[3]) - 1, int(cells[4]), name, number
            )
    if types and wanted not in types:
        others = ", ".join(shown(kind) for kind, _ in types.most_common(_TYPES_SHOWN))
        raise DataError(
            f"{source.name}: has no feature of type {shown(wanted)}; choose one with "
            f"--feature-type, such as {others}"
        )


def _name_in(attributes: bytes, kind: bytes) -> bytes:
    """Its own name, or else its own ID, or else those of what it is a part of."""
    values = {
        key: (unquote_to_bytes(of_gff) or quoted or bare).strip()
        for key, of_gff, quoted, bare in reversed(_ATTRIBUTE.findall(attributes))
    }
    own = (b"Name", kind + b"_name", kind, b"ID", kind + b"_id")
    keys = (*own, b"gene_name", b"gene_id", b"Parent")
    return next(filter(None, map(values.get, keys)), b"")
