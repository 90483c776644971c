"""The reads in SAM, BAM and CRAM files, as the sequencer gave them."""

import os
import shutil
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

import pysam

from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.compression import AsFile
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import Source

_NOT_PRIMARY = 0x100 | 0x800
_MATE_FLAGS = 0x1 | 0x40 | 0x80
_MATE_SUFFIXES = {0x1 | 0x40: b"/1", 0x1 | 0x80: b"/2"}
_HARD_CLIP = "H"
_CRAM_END_SIZE = 38  # the container that ends a CRAM file; it holds the letters "EOF"


def alignment_reads(
    source: Source, kind: str, reference: StrPath | None, max_length: int
) -> Iterator[tuple[bytes, bytes]]:
    """The name and sequence of each primary record."""
    if kind == sniff.SAM:
        records = _text_records(source, max_length)
    else:
        records = _binary_records(source, kind, reference)
    incomplete = 0
    with _htslib_settings():
        for record in records:
            if (flag := record.flag) & _NOT_PRIMARY:
                continue
            name = (record.query_name or "").encode(errors="surrogateescape")
            name = (name.split() or [b"*"])[0] + _MATE_SUFFIXES.get(flag & _MATE_FLAGS, b"")
            if record.query_length > max_length:
                raise DataError(f"{source.name}: read {name!r} is longer than {max_length:,} bases")
            sequence = record.get_forward_sequence() or ""
            if not sequence or "=" in sequence or _HARD_CLIP in (record.cigarstring or ""):
                incomplete += 1
            yield name, sequence.encode()
    if incomplete:
        log.warning(
            f"{source.name}: {incomplete} primary records do not hold their whole read "
            "(no sequence, hard clips or '='); only the bases that they hold were searched"
        )


@contextmanager
def _htslib_settings() -> Iterator[None]:
    # Left to itself, htslib looks for a CRAM file's reference wherever REF_PATH says, servers too.
    os.environ["REF_PATH"] = os.devnull
    verbosity = pysam.set_verbosity(0)
    handler = pysam.set_encoding_error_handler("surrogateescape")
    try:
        yield
    finally:
        pysam.set_verbosity(verbosity)
        pysam.set_encoding_error_handler(handler)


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


def _binary_records(
    source: Source, kind: str, reference: StrPath | None
) -> Iterator[pysam.AlignedSegment]:
    pump = _Pump(source)
    fasta = str(Path(reference).absolute()) if reference else None
    count = 0
    fault = None
    try:
        with (
            pump.outlet,
            pysam.AlignmentFile(pump.outlet, check_sq=False, reference_filename=fasta) as file,
        ):
            for record in file.fetch(until_eof=True):
                yield record
                count += 1
    except (OSError, ValueError):
        fault = "cut or corrupt" + _reference_advice(kind, reference)
    if pump.fault:
        fault = pump.fault
    elif pump.finished and kind == sniff.CRAM and _lacks_end(source.head, pump.inlet.tail):
        fault = "the CRAM file is cut short: it lacks its end block"
    if fault or not pump.finished:
        place = f"after record {count}: " if count else ""
        raise DataError(f"{source.name}: {place}{fault or 'it could not be read to its end'}")


def _reference_advice(kind: str, reference: StrPath | None) -> str:
    if kind != sniff.CRAM:
        return ""
    if reference:
        return f", or not written against {reference} (which needs a .fai index or room for one)"
    return ", or in need of its reference: give the FASTA file with --reference"


def _lacks_end(head: bytes, tail: bytes) -> bool:
    version = tuple(head[4:6])
    return version >= (2, 1) and b"EOF" not in tail


class _Pump:
    """Pours a source into a pipe: htslib needs a descriptor, and the first bytes have been read."""

    def __init__(self, source: Source) -> None:
        self.inlet = AsFile(source, keep=_CRAM_END_SIZE)
        self.fault: str | None = None
        self.finished = False
        self._source_name = source.name
        reading, writing = os.pipe()
        self.outlet = os.fdopen(reading, "rb")
        # A daemon, since it may be waiting on standard input when the run fails.
        threading.Thread(target=self._pour, args=[writing], daemon=True).start()

    def _pour(self, descriptor: int) -> None:
        # These two errors mean that the reader has gone. Results are set before the pipe closes.
        with suppress(BrokenPipeError, ValueError), os.fdopen(descriptor, "wb") as pipe:
            try:
                shutil.copyfileobj(self.inlet, pipe)
                self.finished = True
            except DataError as error:
                self.fault = str(error).removeprefix(f"{self._source_name}: ")
