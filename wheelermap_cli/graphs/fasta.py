"""Reads FASTA files as a graph in which each sequence is a path over one segment."""

import re
from collections.abc import Iterable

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


def read_genomes(sources: Iterable[Source], paths: PathList) -> Graph:
    reader = _Records(paths)
    for source in sources:
        before = len(paths.names)
        reader.take_file(source)
        log.info(f"{source.name}: {counted(len(paths.names) - before, 'sequence')}")
    paths.close()
    count = len(paths.names)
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
    def __init__(self, paths: PathList) -> None:
        self.bases = bytearray()
        self.starts = [0]
        self._paths = paths

    def take_file(self, source: Source) -> None:
        self._file = source.name
        self._name: bytes | None = None
        self._line = 1
        for block in line_blocks(source):
            self.take_block(block)
        self.end_record()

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
