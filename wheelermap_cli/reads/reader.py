"""Reads in any format, as a stream of batches: see docs/reads.md."""

from collections.abc import Iterable, Iterator, Sequence

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import (
    Source,
    check_one_standard_input,
    check_source,
    open_source,
)
from wheelermap_cli.reads._fastx import FastxParser, ParseError
from wheelermap_cli.reads.batch import ReadBatch

BATCH_BASES = 1 << 20
MAX_READ_LENGTH = 2**31 - 2
MAX_NAME_LENGTH = 1 << 16
MIN_READ_COST = 16  # so that a batch of empty reads is bounded too

_BLOCK = 1 << 19  # still in the cache when it is parsed


def read_batches(
    paths: Sequence[StrPath], *, reference: StrPath | None = None, batch_bases: int = BATCH_BASES
) -> Iterator[ReadBatch]:
    """The reads of the files in order. A missing file is refused by this call, before any is read.

    A batch ends with its file, or with the read that brings it to `batch_bases`, names included.
    """
    if batch_bases < 1:
        raise ValueError("a batch needs room for a base")
    check_one_standard_input(paths)
    for path in [*paths, reference] if reference else paths:
        check_source(path)
    return _numbered_batches(paths, reference, batch_bases)


def _numbered_batches(
    paths: Sequence[StrPath], reference: StrPath | None, batch_bases: int
) -> Iterator[ReadBatch]:
    count = 0
    for path in paths:
        with open_source(path) as source:
            for names, sequences in _file_batches(source, reference, batch_bases):
                if len(names):
                    yield ReadBatch(names, sequences, count)
                count += len(names)


def _file_batches(
    source: Source, reference: StrPath | None, batch_bases: int
) -> Iterator[tuple[ByteStrings, ByteStrings]]:
    kind = sniff.describe(source.head)
    if kind in (sniff.FASTQ, sniff.FASTA, None):
        return _fastx_batches(source, batch_bases)
    if kind in (sniff.SAM, sniff.BAM, sniff.CRAM):
        from wheelermap_cli.reads.alignments import alignment_reads  # pysam is slow to import

        return _gather(alignment_reads(source, kind, reference, MAX_READ_LENGTH), batch_bases)
    raise DataError(f"{source.name}: seems to be {kind}, not FASTQ, FASTA, SAM, BAM or CRAM reads")


def _fastx_batches(source: Source, batch_bases: int) -> Iterator[tuple[ByteStrings, ByteStrings]]:
    parser = FastxParser(batch_bases, MIN_READ_COST, MAX_READ_LENGTH, MAX_NAME_LENGTH)
    block = memoryview(bytearray(_BLOCK))
    try:
        while text := block[: source.readinto(block)]:
            while text:
                text = text[parser.feed(text) :]
                if parser.full:
                    yield parser.take()
        parser.finish()
    except ParseError as error:
        raise DataError(f"{source.name}: {error}") from None
    yield parser.take()


def _gather(
    reads: Iterable[tuple[bytes, bytes]], batch_bases: int
) -> Iterator[tuple[ByteStrings, ByteStrings]]:
    names: list[bytes] = []
    sequences: list[bytes] = []
    cost = 0
    for name, sequence in reads:
        names.append(name)
        sequences.append(sequence)
        cost += max(len(sequence), MIN_READ_COST) + len(name)
        if cost >= batch_bases:
            yield ByteStrings.of(names), ByteStrings.of(sequences)
            names, sequences, cost = [], [], 0
    yield ByteStrings.of(names), ByteStrings.of(sequences)
