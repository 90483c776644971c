"""Warns of reads that seem to be other than they were declared, or that lose something."""

import re

import numpy as np

from wheelermap_cli.core.wording import FirstWarnings
from wheelermap_cli.files import sniff
from wheelermap_cli.files.source import Source
from wheelermap_cli.reads._tags import HAS_MODIFICATIONS, PAIRED
from wheelermap_cli.reads.batch import ReadBatch, ReadRules

# With offset 64, qualities run from Solexa's -5 to 41 or a little more. With offset 33 the same
# letters mean that no base is below 26 and the best are above 55, as only in some long reads.
_LOWEST_OF_64 = ord(";")
_HIGHEST_OF_64 = range(ord("Y"), ord("o"))
_LONGEST_OF_64 = 600
_MODIFICATIONS = re.compile(rb"[ \t]M[Mm]:Z:")


class ReadWatch:
    """Each warning comes once. Only those who keep tags, as `map` does, hear of them all."""

    def __init__(self, rules: ReadRules, paired: bool) -> None:
        self._rules, self._paired = rules, paired
        self._first_names: set[bytes] = set()
        self._warnings = FirstWarnings()

    def check_first(self, source: Source, batch: ReadBatch) -> None:
        """The first batch of a file."""
        if not self._paired:
            self._check_names(source.name, batch)
        if (kind := sniff.describe(source.head)) == sniff.FASTQ and _seem_offset_64(batch):
            self._warnings.give(
                "qualities",
                f"{source.name}: its qualities seem to have offset 64, as Illumina's had until "
                "2011, and are taken as 31 too high; convert them with seqtk seq -Q64 -V",
            )
        if kind in (sniff.FASTQ, sniff.FASTA) and _MODIFICATIONS.search(source.head):
            self._note_modifications(source.name)

    def check(self, file: str, batch: ReadBatch) -> None:
        flags = 0 if batch.flags is None else np.bitwise_or.reduce(batch.flags)
        if flags & PAIRED and not self._paired:
            self._note_mates(file)
        if flags & HAS_MODIFICATIONS:
            self._note_modifications(file)

    def _check_names(self, file: str, batch: ReadBatch) -> None:
        name = batch.names[0]
        others = self._first_names | ({batch.names[1]} if len(batch) > 1 else set())
        self._first_names.add(name)
        if name in others:
            self._warnings.give(
                "mates",
                f"{file}: two reads are named {name.decode(errors='replace')}, so their rows "
                "cannot be told apart; if they are mates, --paired names them x/1 and x/2",
            )
        elif self._rules.keeps_tags and {name[:-2] + b"/1", name[:-2] + b"/2"} <= others | {name}:
            self._note_mates(file)

    def _note_mates(self, file: str) -> None:
        cause = "holds paired reads, which are mapped as single ones; add --paired"
        self._warnings.give("mates", f"{file}: {cause}")

    def _note_modifications(self, file: str) -> None:
        if self._rules.keeps_tags and not self._rules.keeps_comments:
            cause = (
                "its reads have MM tags of modified bases, which are dropped; add -y to keep them"
            )
            self._warnings.give("modifications", f"{file}: {cause}")


def _seem_offset_64(batch: ReadBatch) -> bool:
    return bool(
        batch.qualities is not None
        and batch.qualities.min() >= _LOWEST_OF_64
        and int(batch.qualities.max()) in _HIGHEST_OF_64
        and np.diff(batch.sequences.starts).max() <= _LONGEST_OF_64
    )
