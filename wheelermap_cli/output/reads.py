"""Reads as they came: FASTQ, or FASTA if they have no qualities."""

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.files.packing import Text
from wheelermap_cli.output._tables import spell
from wheelermap_cli.output.tables import Texts
from wheelermap_cli.reads.batch import NO_QUALITY, ReadBatch

_UNKNOWN_QUALITY = ord('"')  # as samtools fastq writes it


def records_of(batch: ReadBatch, reads: Integers) -> Text:
    """For a batch that carries its headers and qualities."""
    headers = Texts.of(batch.tags or batch.names).take(reads)
    bases = Texts.of(batch.sequences).take(reads)
    if batch.qualities is None:
        return spell([b">", headers, b"\n", bases, b"\n"], len(reads)).data.data
    known = np.where(batch.qualities == NO_QUALITY, np.uint8(_UNKNOWN_QUALITY), batch.qualities)
    qualities = bases._replace(data=known)
    return spell([b"@", headers, b"\n", bases, b"\n+\n", qualities, b"\n"], len(reads)).data.data
