"""The formats of `map`. Each turns a batch's alignments into a piece of the output."""

import re
from typing import Protocol

import numpy as np

from wheelermap_cli import __version__
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.packing import Text
from wheelermap_cli.graphs.graph import shown
from wheelermap_cli.mapping.mapper import Mapper
from wheelermap_cli.mapping.pairs.fragments import FragmentModel
from wheelermap_cli.mapping.records import Alignments
from wheelermap_cli.mapping.reference.projection import Reference
from wheelermap_cli.output.alignments._gaf import alignment_lines
from wheelermap_cli.output.alignments._sam import sam_lines
from wheelermap_cli.query.reference.contigs import reference_contigs
from wheelermap_cli.reads.batch import ReadBatch

_LONGEST_NAME = 254
_LONGEST_CONTIG = 2**31 - 1
_READ_GROUP = re.compile(r"@RG(\t[A-Za-z][A-Za-z0-9]:[^\x00-\x1f\ud800-\udfff]+)+")
_CONTIG_NAME = re.compile(rb"(?![*=])[!-~]+")


class AlignmentFormat(Protocol):
    header: bytes

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        """The text, and the alignments that it shows."""


class Gaf:
    header = b""

    def __init__(self, mapper: Mapper) -> None:
        self._haplotypes = mapper.haplotypes

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        lines = alignment_lines(self._haplotypes, batch, on_graph, fragments is not None)
        return lines.data, on_graph


class Sam:
    def __init__(self, mapper: Mapper, onto: str | None, read_group: str | None) -> None:
        group_lines, self._last_tags = _read_group(read_group)
        self._reference = Reference(
            mapper, reference_contigs(mapper.indexes, [onto] if onto else [])
        )
        contigs = self._reference.contigs
        lines = [
            b"@HD\tVN:1.6\tSO:unsorted\tGO:query",
            *map(_contig_line, contigs.names, contigs.lengths.tolist()),
            *group_lines,
            b"@PG\tID:wheelermap\tPN:wheelermap\tVN:" + __version__.encode(),
        ]
        self.header = b"\n".join(lines) + b"\n"

    def render(
        self, batch: ReadBatch, on_graph: Alignments, fragments: FragmentModel | None
    ) -> tuple[Text, Alignments]:
        paired = fragments is not None
        _check_names(batch, paired)
        projected = self._reference.project(batch.sequences, on_graph, fragments)
        lines = sam_lines(batch, projected, self._reference.contigs.names, paired, self._last_tags)
        return lines.data, projected.alignments


def _read_group(option: str | None) -> tuple[list[bytes], bytes]:
    """Its line for the header, and its tag for each record."""
    if option is None:
        return [], b""
    line = option.replace("\\t", "\t")
    identifier = re.search(r"\tID:([^\t]+)", line)
    if not (identifier and _READ_GROUP.fullmatch(line)):
        raise OptionError(
            "--read-group needs a header line with an ID: '@RG\\tID:lane1\\tSM:HG002'"
        )
    return [line.encode()], b"\tRG:Z:" + identifier[1].encode()


def _contig_line(name: bytes, length: int) -> bytes:
    if not _CONTIG_NAME.fullmatch(name) or length > _LONGEST_CONTIG:
        raise DataError(
            f"SAM cannot hold the contig {shown(name)} of {length:,} bases: a name is ASCII "
            "without blanks and starts with neither * nor =, and a length is below 2^31; write GAF"
        )
    return b"@SQ\tSN:%b\tLN:%d" % (name, length)


def _check_names(batch: ReadBatch, paired: bool) -> None:
    starts, lengths = batch.names.starts[:-1], np.diff(batch.names.starts)
    is_bad = lengths > _LONGEST_NAME + len("/1") * paired
    is_bad[lengths > 0] |= batch.names.data[starts[lengths > 0]] == ord("@")
    if is_bad.any():
        read = int(is_bad.argmax())
        raise DataError(
            f"read {batch.first_number + read + 1:,}: SAM cannot hold the name "
            f"{shown(batch.names[read])}, which starts with @ or has over {_LONGEST_NAME} "
            "letters; rename the reads, or write GAF"
        )
