"""The reads in SAM and CRAM files, as the sequencer gave them. pysam decodes the records."""

from collections.abc import Iterator

import pysam

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import Source
from wheelermap_cli.reads._tags import (
    FIRST_MATE,
    HAS_MODIFICATIONS,
    PAIRED,
    REVERSE,
    SECOND_MATE,
    SECONDARY,
    SUPPLEMENTARY,
)
from wheelermap_cli.reads.bam import warn_of_incomplete
from wheelermap_cli.reads.batch import NO_QUALITY, Read, ReadRules, ReadRun
from wheelermap_cli.reads.cram import cram_records
from wheelermap_cli.reads.htslib import htslib_settings

_MATE_FLAGS = PAIRED | FIRST_MATE | SECOND_MATE
_MATE_SUFFIXES = {PAIRED | FIRST_MATE: b"/1", PAIRED | SECOND_MATE: b"/2"}
_TAG_COLUMN = 11
_HARD_CLIP = "H"
_COMPLEMENTS = bytes.maketrans(b"ACMGRSVTWYHKDB", b"TGKCYSBAWRDMHV")
_SCORE_LETTERS = bytes(min(score + ord("!"), ord("~")) for score in range(256))
_RUN_BYTES = 1 << 17


def alignment_runs(
    source: Source, kind: str, reference: StrPath | None, rules: ReadRules
) -> Iterator[ReadRun]:
    """A read for each primary record."""
    if kind == sniff.SAM:
        records = _text_records(source, rules.max_read_length)
    else:
        records = cram_records(source, reference)
    reads: list[Read] = []
    size = incomplete = 0
    with htslib_settings():
        for record in records:
            if record.flag & (SECONDARY | SUPPLEMENTARY):
                continue
            name, bases, *_ = read = _read_of(record, rules)
            if len(bases) > rules.max_read_length:
                raise DataError(
                    f"{source.name}: read {name.decode(errors='replace')} is longer than "
                    f"{rules.max_read_length:,} bases"
                )
            if not bases or b"=" in bases or _HARD_CLIP in (record.cigarstring or ""):
                incomplete += 1
            reads.append(read)
            if (size := size + len(name) + len(bases)) >= _RUN_BYTES:
                yield ReadRun.of(reads, rules)
                reads, size = [], 0
    yield ReadRun.of(reads, rules)
    warn_of_incomplete(source, incomplete)


def _read_of(record: pysam.AlignedSegment, rules: ReadRules) -> Read:
    flag = record.flag
    name = (record.query_name or "").encode(errors="surrogateescape")
    name = (name.split() or [b"*"])[0] + _MATE_SUFFIXES.get(flag & _MATE_FLAGS, b"")
    bases, qualities = (record.query_sequence or "").encode(), b""
    if rules.keeps_qualities:
        scores = record.query_qualities
        lacking = bytes([NO_QUALITY]) * len(bases)
        qualities = lacking if scores is None else bytes(scores).translate(_SCORE_LETTERS)
    if flag & REVERSE:
        bases, qualities = bases.translate(_COMPLEMENTS)[::-1], qualities[::-1]
    tags = _tags_of(record, rules.keeps_comments) if rules.keeps_tags else ""
    flag &= ~HAS_MODIFICATIONS
    return Read(name, bases, qualities, tags.encode(errors="surrogateescape"), flag)


def _tags_of(record: pysam.AlignedSegment, wants_all: bool) -> str:
    """As text. Spelling them all is slow, and most runs need only the group, and to know of MM."""
    if wants_all:
        return "".join(record.to_string().split("\t", _TAG_COLUMN)[_TAG_COLUMN:])
    group = f"RG:Z:{record.get_tag('RG')}" if record.has_tag("RG") else ""
    return group + "\tMM:Z:" * (record.has_tag("MM") or record.has_tag("Mm"))


def _text_records(source: Source, max_length: int) -> Iterator[pysam.AlignedSegment]:
    """Line by line, because htslib refuses blank lines, and alignments without any @SQ line."""
    header = pysam.AlignmentHeader.from_references(["unused"], [1])
    for number, line in source.lines(2 * max_length + sniff.HEAD_SIZE):
        if line.startswith(b"@") and line[3:4] in (b"\t", b""):
            continue
        try:
            record = pysam.AlignedSegment.fromstring(line.decode(errors="surrogateescape"), header)
        except ValueError:
            raise DataError(
                f"{source.name}: line {number}: not a SAM record: it is cut, a column is "
                "malformed, or its bases, qualities and CIGAR differ in length"
            ) from None
        yield record
