"""From reads to a table of their tag statistics."""

from collections.abc import Iterator, Sequence
from contextlib import closing

import numpy as np

from wheelermap_cli.files.publish import open_output
from wheelermap_cli.output._lines import ReadColumns
from wheelermap_cli.output._tsv import LetterLines
from wheelermap_cli.output.formats import Text
from wheelermap_cli.output.streaming import stream
from wheelermap_cli.query.matching import CHUNK
from wheelermap_cli.query.source.matches import PooledMatches
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import DENSE_BATCH_BASES, read_batches
from wheelermap_cli.shards.folder import open_indexes

_COLUMNS = b"read\ti\tlen\tpos\trank\trun\tup\tdown"


def write_tag_statistics(
    index: str,
    reads: Sequence[str],
    output: str,
    *,
    paired: bool,
    reference: str | None,
    in_memory: bool,
    threads: int,
) -> None:
    def text_of(batch: ReadBatch) -> Iterator[Text]:
        matches, size = PooledMatches(shards.indexes, batch.sequences, 1), len(batch.sequences.data)
        names = ReadColumns(batch.names, batch.sequences.starts)
        for start in range(0, size, CHUNK):
            table = matches.statistics(start, min(start + CHUNK, size))
            yield from LetterLines(names, start, table.view(np.int64).reshape(len(table), -1))

    with open_output(output) as sink:
        shards = open_indexes(index, in_memory)
        header = _COLUMNS + (b"\tshard\n" if len(shards.indexes) > 1 else b"\n")
        batches = read_batches(
            reads,
            reference=reference,
            batch_bases=DENSE_BATCH_BASES,
            paired=paired,
            threads=threads,
        )
        with closing(batches):
            stream(shards.note_work, batches, text_of, header, sink, threads)
