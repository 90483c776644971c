"""Cuts a sample's reads, in any format, into gzipped files of about equal size.

They are FASTA, and mates stay side by side in files of their own: 0.fa.gz, 1.paired.fa.gz and so
on. For BAM they keep their qualities, and each is of one row of the sheet: 0.row1.fq.gz.
"""

import argparse
import sys
from collections.abc import Iterable, Iterator
from itertools import groupby
from pathlib import Path

import numpy as np

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.output.reads import records_of
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import BATCH_BASES, read_batches

Row = tuple[list[str], bool]  # the files, and whether they are of mates


def with_chunk_names(
    batches: Iterable[tuple[ReadBatch, str]], bases: int
) -> Iterator[tuple[str, ReadBatch]]:
    number, filled, previous_kind = -1, 0, None
    for batch, marks in batches:
        kind = marks + ("fa" if batch.qualities is None else "fq")
        if filled >= bases or kind != previous_kind:
            number, filled, previous_kind = number + 1, 0, kind
        filled += len(batch.sequences.data)
        yield f"{number}.{kind}.gz", batch


def cut_reads(
    rows: list[Row], reference: str | None, bases: int, for_bam: bool, directory: Path
) -> None:
    directory.mkdir(parents=True)
    size = min(BATCH_BASES, bases // 8)
    batches = (
        (batch, f"row{number}." * for_bam + "paired." * paired)
        for number, (files, paired) in enumerate(rows, 1)
        for batch in read_batches(
            files, reference=reference, batch_bases=size, paired=paired, qualities=for_bam
        )
    )
    for name, chunk in groupby(with_chunk_names(batches, bases), lambda pair: pair[0]):
        with open_output(directory / name) as file:
            for _, batch in chunk:
                file.write(records_of(batch, np.arange(len(batch))))
    if not any(directory.iterdir()):  # a sample without reads still gets a result
        (directory / f"0.{'row1.' * for_bam}fa.gz").touch()


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path)
    parser.add_argument("--row", nargs="+", action="append", help="single or paired, and the files")
    parser.add_argument("--reference")
    parser.add_argument("--bases", type=int)
    parser.add_argument("--for-bam", action="store_true")
    options = vars(parser.parse_args())
    try:
        cut_reads([(files, kind == "paired") for kind, *files in options.pop("row")], **options)
    except (DataError, OSError) as error:
        sys.exit(f"error: {error}")
