"""Cuts a sample's reads, in any format, into gzipped FASTA files of about equal size."""

import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr
from itertools import groupby
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.reads.batch import ReadBatch
from wheelermap_cli.reads.reader import BATCH_BASES, read_batches

NAME, SEQUENCE = 0, 1  # stand for the letters in the layout of a record
RECORD = np.array([ord(">"), NAME, ord("\n"), SEQUENCE, ord("\n")], np.uint8)


def fasta(batch: ReadBatch) -> NDArray[np.uint8]:
    widths = np.ones((len(batch), len(RECORD)), np.int64)
    widths[:, RECORD == NAME] = np.diff(batch.names.starts)[:, None]
    widths[:, RECORD == SEQUENCE] = np.diff(batch.sequences.starts)[:, None]
    text = np.repeat(np.tile(RECORD, len(batch)), widths.ravel())
    in_name, in_sequence = text == NAME, text == SEQUENCE
    text[in_name], text[in_sequence] = batch.names.data, batch.sequences.data
    return text


def with_chunk_numbers(batches: Iterable[ReadBatch], bases: int) -> Iterator[tuple[int, ReadBatch]]:
    number = filled = 0
    for batch in batches:
        if filled >= bases:
            number, filled = number + 1, 0
        filled += len(batch.sequences.data)
        yield number, batch


def cut_reads(paths: list[str], reference: str | None, bases: int, directory: Path) -> None:
    directory.mkdir(parents=True)
    (directory / "0.fa.gz").touch()  # a sample without reads still gets a result
    batches = read_batches(paths, reference=reference, batch_bases=min(BATCH_BASES, bases // 8))
    for number, chunk in groupby(with_chunk_numbers(batches, bases), lambda pair: pair[0]):
        with open_output(directory / f"{number}.fa.gz") as file:
            for _, batch in chunk:
                file.write(fasta(batch).data)


job = globals()["snakemake"]  # put there by Snakemake
with Path(job.log[0]).open("w") as log, redirect_stderr(log):
    try:
        reference = next(iter(job.input.reference), None)
        cut_reads(job.input.reads, reference, job.params.bases, Path(job.output[0]))
    except (DataError, OSError) as error:
        print(f"error: {error}", file=log)
        sys.exit(1)
