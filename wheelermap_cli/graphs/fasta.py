"""Reads a FASTA file as a graph in which each sequence is a path over one segment."""

import re

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.line_blocks import line_blocks
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs.graph import (
    NOT_A_LETTER,
    SEQUENCE_CODES,
    Graph,
    PathList,
    Segments,
    counted,
    shown,
)

_BLANKS = b" \t\r\n"
_CODES = SEQUENCE_CODES.tobytes()
_STRAY = re.compile(
    b"[^%s]" % re.escape(_BLANKS + bytes(np.flatnonzero(SEQUENCE_CODES != NOT_A_LETTER).tolist()))
)


def read_genomes(source: Source, paths: PathList) -> Graph:
    reader = _Records(source.name, paths)
    for block in line_blocks(source):
        reader.take_block(block)
    reader.end_record()
    paths.close()
    count = len(paths.names)
    log.info(f"{source.name}: {counted(count, 'sequence')}")
    starts = np.array(reader.starts, np.int64)
    return Graph(
        Segments(np.frombuffer(reader.bases, np.uint8), starts, ByteStrings.of([])),
        np.arange(0, 2 * count, 2, dtype=np.uint32),
        np.arange(count + 1),
        np.arange(count),
        paths.names,
        paths.samples,
    )


class _Records:
    def __init__(self, file: str, paths: PathList) -> None:
        self.bases = bytearray()
        self.starts = [0]
        self._file = file
        self._paths = paths
        self._name: bytes | None = None
        self._line = 1

    def take_block(self, block: bytes) -> None:
        at = 0
        while (header := block.find(b">", at)) >= 0:
            line_start = max(block.rfind(b"\n", at, header) + 1, at)
            if block[line_start:header].strip():
                break  # a `>` among bases, which is reported with them
            self._take_bases(block[at:header])
            at = block.find(b"\n", header) + 1 or len(block)
            self._take_header(block[header + 1 : at])
        self._take_bases(block[at:])

    def end_record(self) -> None:
        if self._name is None:
            return
        if self._paths.offer(self._name, is_empty=len(self.bases) == self.starts[-1]):
            self.starts.append(len(self.bases))
        else:
            del self.bases[self.starts[-1] :]

    def _take_header(self, header: bytes) -> None:
        self.end_record()
        words = header.split(maxsplit=1)
        if not words:
            raise DataError(f"{self._file}: line {self._line}: the header has no name")
        self._name = words[0]
        self._line += 1

    def _take_bases(self, text: bytes) -> None:
        codes = text.translate(_CODES, _BLANKS)
        if NOT_A_LETTER in codes and (stray := _STRAY.search(text)):
            line = self._line + text.count(b"\n", 0, stray.start())
            found = shown(text[stray.start() :].splitlines()[0])
            raise DataError(f"{self._file}: line {line}: expected bases, found {found}")
        self.bases += codes
        self._line += text.count(b"\n")
