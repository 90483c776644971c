"""The formats in which a query writes its seeds."""

from collections.abc import Iterable, Iterator
from typing import Protocol

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.errors import OptionError
from wheelermap_cli.formats._gaf import gaf_lines
from wheelermap_cli.formats._lines import ReadColumns
from wheelermap_cli.formats._tsv import summary_lines, tag_lines
from wheelermap_cli.formats.read_batch import ReadBatch
from wheelermap_cli.index.structures import Index
from wheelermap_cli.seeds import Records

Text = NDArray[np.uint8]


class ResultFormat(Protocol):
    header: bytes

    def lines(self, batch: ReadBatch, seeds: Records, rows: Iterable[Records]) -> Iterator[Text]:
        """Pieces of text for some seeds. Their rows are worked out only if they are read."""


def tsv_header(*, counts: bool = False, summary: bool = False) -> bytes:
    tail = "occurrences" if summary else "tag\tcount\toccurrences" if counts else "tag"
    return f"read\tstart\tend\tn_tags\t{tail}\n".encode()


class SummaryTsv:
    header = tsv_header(summary=True)

    def lines(self, batch: ReadBatch, seeds: Records, rows: Iterable[Records]) -> Iterator[Text]:
        yield summary_lines(ReadColumns(batch), seeds)


class TagTsv:
    def __init__(self, index: Index, counts: bool) -> None:
        self.header = tsv_header(counts=counts)
        self._tags, self._counts = index.tag_names, counts

    def lines(self, batch: ReadBatch, seeds: Records, rows: Iterable[Records]) -> Iterator[Text]:
        for chunk in rows:
            yield tag_lines(ReadColumns(batch), seeds, chunk, self._tags, self._counts)


class Gaf:
    header = b""

    def __init__(self, index: Index, counts: bool, mapq: int) -> None:
        if index.walks is None:
            raise OptionError(
                f"GAF needs position or node tags, and {index.name} has {index.tag_kind} tags"
            )
        self._tags, self._walks = index.tag_names, index.walks
        self._counts, self._mapq = counts, mapq

    def lines(self, batch: ReadBatch, seeds: Records, rows: Iterable[Records]) -> Iterator[Text]:
        reads = ReadColumns(batch)
        for chunk in rows:
            yield gaf_lines(reads, seeds, chunk, self._tags, self._walks, self._mapq, self._counts)
