"""The records of a CRAM file, which htslib decodes against a reference."""

import os
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import pysam

from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath, scratch_directory
from wheelermap_cli.files.source import Source
from wheelermap_cli.reads.cram_reference import Contig, Reference
from wheelermap_cli.reads.headers import header_fields, header_lines
from wheelermap_cli.reads.htslib import STAND_IN, Pump, htslib_settings

_FIRST_CONTAINER = 26  # where the header's container starts, with its size
_CONTAINER_HEAD = 1 << 10  # at most; not counted in that size


def cram_records(source: Source, fasta: StrPath | None) -> Iterator[pysam.AlignedSegment]:
    file_name = "_".join(Path(source.name).name.split())
    count = 0
    with ExitStack() as stack:
        reference = None
        if fasta:
            scratch = stack.enter_context(scratch_directory())
            if contigs := _contigs(source):
                reference = Reference(fasta, contigs, scratch)
        pump, has_failed = Pump(source), False
        usable = str(reference.usable) if reference else None
        try:
            with (
                pump.outlet,
                pysam.AlignmentFile(pump.outlet, check_sq=False, reference_filename=usable) as file,
            ):
                for record in file.fetch(until_eof=True):
                    if (name := record.query_name or "").startswith(STAND_IN.name):
                        record.query_name = file_name[-200:] + name.removeprefix(STAND_IN.name)
                    yield record
                    count += 1
        except (OSError, ValueError):
            has_failed = True
        fault = pump.fault
        if not fault and has_failed:
            fault = (reference and reference.mismatch()) or "cut or corrupt"
            if not fasta:
                fault += ", or in need of its reference: give the FASTA file with --reference"
        if not fault and not pump.finished:
            fault = "it could not be read to its end"
        if pump.finished and tuple(source.head[4:6]) >= (2, 1) and b"EOF" not in pump.tail:
            fault = "the CRAM file is cut short: it lacks its end block"
    if fault:
        raise DataError(f"{source.name}: {f'after record {count}: ' if count else ''}{fault}")


def cram_header(source: Source) -> bytes:
    """By a look ahead; empty if it is damaged."""
    size = int.from_bytes(source.head[_FIRST_CONTAINER:][:4], "little")
    with scratch_directory() as scratch, htslib_settings():
        start = scratch / "header"
        start.write_bytes(source.peek(_FIRST_CONTAINER + _CONTAINER_HEAD + size))
        try:
            with pysam.AlignmentFile(str(start), check_sq=False, ignore_truncation=True) as file:
                return str(file.header).encode(errors="surrogateescape")
        except (OSError, ValueError):
            return b""


def _contigs(source: Source) -> list[Contig]:
    lines = map(header_fields, header_lines(source, sniff.CRAM, b"@SQ"))
    tags = [{key: os.fsdecode(value) for key, value in line.items()} for line in lines]
    try:
        return [Contig(tag[b"SN"], int(tag[b"LN"]), tag.get(b"M5", "").lower()) for tag in tags]
    except (ValueError, KeyError):
        return []
