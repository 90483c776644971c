"""Reads in any format, as a stream of batches: see docs/reads.md."""

from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import dataclass, replace
from functools import partial

from wheelermap_cli.core.threads import Workers
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files import sniff
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import (
    Source,
    check_one_standard_input,
    check_source,
    open_source,
)
from wheelermap_cli.reads._fastx import FastxParser, guess_fasta_start, guess_fastq_start
from wheelermap_cli.reads.bam import bam_runs
from wheelermap_cli.reads.batch import NO_QUALITY, ReadBatch, ReadRules, ReadRun, joined
from wheelermap_cli.reads.mates import MateWatch, as_pairs, in_step
from wheelermap_cli.reads.parsing import parsed_runs

BATCH_BASES = 1 << 20
DENSE_BATCH_BASES = 1 << 18  # for results with a row per base, which must fit in waiting memory
MAX_READ_LENGTH = 2**31 - 2
MAX_NAME_LENGTH = 1 << 16

Abreast = Sequence[ReadRun]  # a run of one file, or runs of equal length of two files of mates


def read_batches(
    paths: Sequence[StrPath],
    *,
    reference: StrPath | None = None,
    batch_bases: int = BATCH_BASES,
    paired: bool = False,
    qualities: bool = False,
    threads: int = 1,
) -> Generator[ReadBatch, None, None]:
    """The reads of the files in order. A missing file is refused by this call, before any is read.

    A batch ends with its file, or with the read or pair that brings it to `batch_bases`, so it does
    not depend on the threads or the compression. If `paired`, the files are two of mates or one
    interleaved, and reads 2k and 2k + 1 of a batch are mates, named x/1 and x/2.
    """
    if batch_bases < 1:
        raise ValueError("a batch needs room for a base")
    if paired and len(paths) > 2:
        raise OptionError(
            f"--paired takes two files of mates or one interleaved file, not {len(paths)} files"
        )
    check_one_standard_input(paths)
    for path in [*paths, reference] if reference else paths:
        check_source(path)
    # Mates' names cost nothing, so that batches do not depend on whether a file spells /1 and /2.
    rules = ReadRules(MAX_READ_LENGTH, MAX_NAME_LENGTH, qualities, names_cost=not paired)
    return _Reader(rules, reference, batch_bases, paired, Workers(threads)).batches(paths)


@dataclass(frozen=True)
class _Reader:
    rules: ReadRules
    reference: StrPath | None
    batch_bases: int
    paired: bool
    workers: Workers

    def batches(self, paths: Sequence[StrPath]) -> Generator[ReadBatch, None, None]:
        count, watch = 0, MateWatch()
        with closing(self.workers):
            for group in [paths] if self.paired and paths else [[path] for path in paths]:
                with ExitStack() as files:
                    sources = [files.enter_context(open_source(path)) for path in group]
                    for number, batch in enumerate(self._batches_of(sources, count)):
                        if not (number or self.paired):
                            watch.check(sources[0].name, batch)
                        count += len(batch)
                        yield batch

    def _batches_of(self, sources: Sequence[Source], first_number: int) -> Iterator[ReadBatch]:
        names, runs = [source.name for source in sources], [self._runs(s) for s in sources]
        abreast = in_step(names, *runs) if len(runs) == 2 else zip(runs[0])
        unit = 2 if self.paired and len(runs) == 1 else 1
        parts = _cut_into_batches(abreast, self.batch_bases, unit, first_number)
        return self.workers.map(partial(self._assemble, names), parts)

    def _runs(self, source: Source) -> Iterator[ReadRun]:
        kind = sniff.describe(source.head)
        if kind in (sniff.FASTQ, sniff.FASTA, None):
            guess = guess_fasta_start if kind == sniff.FASTA else guess_fastq_start
            return parsed_runs(source, partial(FastxParser, self.rules), guess, self.workers)
        if kind == sniff.BAM:
            return bam_runs(source, self.rules, self.workers)
        if kind in (sniff.SAM, sniff.CRAM):
            from wheelermap_cli.reads.alignments import alignment_runs  # pysam is slow to import

            return alignment_runs(source, kind, self.reference, self.rules)
        raise DataError(
            f"{source.name}: seems to be {kind}, not FASTQ, FASTA, SAM, BAM or CRAM reads"
        )

    def _assemble(self, files: Sequence[str], cut: tuple[int, list[Abreast]]) -> ReadBatch:
        first_number, parts = cut
        sides = [
            joined(runs, first_number, self.rules.keeps_qualities)
            for runs in zip(*parts, strict=True)
        ]
        batch = as_pairs(files, sides) if self.paired else sides[0]
        if batch.qualities is not None and batch.qualities.min(initial=NO_QUALITY) == NO_QUALITY:
            return replace(batch, qualities=None)
        return batch


def _cut_into_batches(
    runs: Iterable[Abreast], batch_cost: int, unit: int, first_number: int
) -> Iterator[tuple[int, list[Abreast]]]:
    """Each batch's first number and its windows on the runs. It has a multiple of `unit` reads."""
    parts: list[Abreast] = []
    cost = count = 0
    for abreast in runs:
        costs = abreast[0].costs if len(abreast) == 1 else abreast[0].costs + abreast[1].costs
        start, size = 0, len(costs) - 1
        while start < size:
            end = max(int(costs.searchsorted(int(costs[start]) + batch_cost - cost)), start + 1)
            end = min(end + -(count + end - start) % unit, size)
            parts.append([run.window(start, end) for run in abreast])
            cost += int(costs[end] - costs[start])
            count += end - start
            start = end
            if cost >= batch_cost and count % unit == 0:
                yield first_number, parts
                first_number += count * len(abreast)
                parts, cost, count = [], 0, 0
    if parts:
        yield first_number, parts
