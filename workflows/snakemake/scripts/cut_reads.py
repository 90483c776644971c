"""Cuts a sample's reads, in any format, into gzipped files of about equal size.

They are FASTA, unless the qualities are wanted. Mates stay side by side, in files of their own:
0.fa.gz, 1.paired.fa.gz and so on.
"""

import sys
from collections.abc import Iterable, Iterator
from contextlib import redirect_stderr
from itertools import groupby, islice
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import open_output
from wheelermap_cli.reads.batch import NO_QUALITY, ReadBatch
from wheelermap_cli.reads.reader import BATCH_BASES, read_batches

ReadSet = tuple[list[str], bool]  # the files, and whether they are of mates

# In a record's layout, the bytes 0, 1 and 2 stand for the name, the bases and the qualities.
FASTA, FASTQ = (np.frombuffer(layout, np.uint8) for layout in (b">\0\n\1\n", b"@\0\n\1\n+\n\2\n"))
STAND_IN_QUALITY = ord('"')  # for a read that has none among reads that do, as in samtools fastq


def as_text(batch: ReadBatch) -> NDArray[np.uint8]:
    layout = FASTA
    fields = [(strings.data, strings.starts) for strings in (batch.names, batch.sequences)]
    if batch.qualities is not None:
        layout = FASTQ
        qualities = np.where(batch.qualities == NO_QUALITY, STAND_IN_QUALITY, batch.qualities)
        fields.append((qualities, batch.sequences.starts))
    widths = np.ones((len(batch), len(layout)), np.int64)
    for field, (_, starts) in enumerate(fields):
        widths[:, layout == field] = np.diff(starts)[:, None]
    plan = np.repeat(np.tile(layout, len(batch)), widths.ravel())
    text = plan.copy()
    for field, (letters, _) in enumerate(fields):
        text[plan == field] = letters
    return text


def with_chunk_names(
    batches: Iterable[tuple[ReadBatch, bool]], bases: int
) -> Iterator[tuple[str, ReadBatch]]:
    number, filled, previous_kind = -1, 0, None
    for batch, paired in batches:
        kind = "paired." * paired + ("fa" if batch.qualities is None else "fq")
        if filled >= bases or kind != previous_kind:
            number, filled, previous_kind = number + 1, 0, kind
        filled += len(batch.sequences.data)
        yield f"{number}.{kind}.gz", batch


def cut_reads(
    sets: list[ReadSet], reference: str | None, bases: int, qualities: bool, directory: Path
) -> None:
    directory.mkdir(parents=True)
    size = min(BATCH_BASES, bases // 8)
    batches = (
        (batch, paired)
        for files, paired in sets
        for batch in read_batches(
            files, reference=reference, batch_bases=size, paired=paired, qualities=qualities
        )
    )
    for name, chunk in groupby(with_chunk_names(batches, bases), lambda pair: pair[0]):
        with open_output(directory / name) as file:
            for _, batch in chunk:
                file.write(as_text(batch).data)
    if not any(directory.iterdir()):
        (directory / "0.fa.gz").touch()  # a sample without reads still gets a result


if job := globals().get("snakemake"):  # put there by Snakemake
    with Path(job.log[0]).open("w") as log, redirect_stderr(log):
        try:
            files = iter(job.input.reads)
            cut_reads(
                [(list(islice(files, count)), paired) for count, paired in job.params.sets],
                next(iter(job.input.reference), None),
                job.params.bases,
                job.params.qualities,
                Path(job.output[0]),
            )
        except (DataError, OSError) as error:
            print(f"error: {error}", file=log)
            sys.exit(1)
