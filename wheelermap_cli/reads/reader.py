"""Reads in any format, as a stream of batches: see docs/reads.md."""

import os
import re
from collections.abc import Generator, Iterable, Iterator, Sequence
from contextlib import ExitStack, closing
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.threads import Workers
from wheelermap_cli.core.wording import shown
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
from wheelermap_cli.reads._mates import interleaved
from wheelermap_cli.reads._tags import CorruptTags, carried_tags, parsed_tags
from wheelermap_cli.reads.bam import bam_runs
from wheelermap_cli.reads.batch import NO_QUALITY, ReadBatch, ReadRules, ReadRun
from wheelermap_cli.reads.groups import ReadGroups, regrouped
from wheelermap_cli.reads.headers import header_lines
from wheelermap_cli.reads.mates import as_pairs, in_step, side_by_side, without_stand_ins
from wheelermap_cli.reads.parsing import parsed_runs
from wheelermap_cli.reads.watch import ReadWatch

BATCH_BASES = 1 << 20
DENSE_BATCH_BASES = 1 << 18  # for results with a row per base, which must fit in waiting memory
MAX_READ_LENGTH = 2**31 - 2
MAX_NAME_LENGTH = 1 << 16

Abreast = Sequence[ReadRun]  # a run of one file, or runs of equal length of two files of mates

_HAVE_HEADERS = (sniff.SAM, sniff.BAM, sniff.CRAM)
_UNNAMED_PIPE = re.compile(r"-|/dev/stdin|/(dev|proc/\w+)/fd/\d+")


class Carried(NamedTuple):
    """Which tags the reads keep."""

    groups: bool
    others: bool  # and the comments of FASTQ and FASTA
    headers: bool = False  # in place of tags, the name and the comment as the file has them


class _File(NamedTuple):
    source: Source
    kind: str | None
    renamed_groups: dict[bytes, bytes]


def read_batches(paths: Sequence[StrPath], **options: Any) -> Generator[ReadBatch, None, None]:
    return ReadFiles(paths, **options).batches()


class ReadFiles:
    """A missing file is refused at once, before any is read.

    If `paired`, the files are one interleaved, or files of mates in twos. Mates are named x/1 and
    x/2. With `stand_ins` they are reads 2k and 2k + 1 of a batch, even after a read that is alone.
    """

    def __init__(
        self,
        paths: Sequence[StrPath],
        *,
        reference: StrPath | None = None,
        batch_bases: int = BATCH_BASES,
        paired: bool = False,
        stand_ins: bool = False,
        qualities: bool = False,
        tags: Carried | None = None,
        threads: int = 1,
    ) -> None:
        if batch_bases < 1:
            raise ValueError("a batch needs room for a base")
        if paired and len(paths) > 2 and len(paths) % 2:
            raise OptionError(
                "--paired takes files of mates in twos, or one interleaved file, "
                f"not {len(paths)} files"
            )
        check_one_standard_input(paths)
        for path in [*paths, reference] if reference else paths:
            check_source(path)
        self._paths, self._reference, self._batch_bases = paths, reference, batch_bases
        self._paired, self._stand_ins, self._carried = paired, stand_ins, tags
        self._rules = ReadRules(
            MAX_READ_LENGTH,
            MAX_NAME_LENGTH,
            qualities,
            names_cost=not paired,  # or batches would depend on whether a file spells /1 and /2
            keeps_tags=tags is not None,
            keeps_comments=tags is not None and tags.others,
        )
        self._workers = Workers(threads)
        self._pipes, self._opened = ExitStack(), dict[int, Source]()
        self._renamed_groups: dict[int, dict[bytes, bytes]] = {}

    def read_groups(self) -> dict[bytes, bytes]:
        """The @RG lines of all the files, by ID. Call it before `batches`.

        A later file that is a named pipe is left out: its writer may wait for the earlier ones.
        """
        groups = ReadGroups()
        for number, path in enumerate(self._paths):
            with ExitStack() as files:
                if _can_be_read_twice(path):
                    source = files.enter_context(open_source(path))
                    files.callback(source.warnings.clear)
                elif number <= self._paired or _UNNAMED_PIPE.fullmatch(os.fspath(path)):
                    source = self._opened[number] = self._pipes.enter_context(open_source(path))
                else:
                    continue
                if (kind := sniff.describe(source.head)) in _HAVE_HEADERS:
                    lines = header_lines(source, kind, b"@RG")
                    self._renamed_groups[number] = groups.add(source.name, lines)
        return groups.lines

    def batches(self) -> Generator[ReadBatch, None, None]:
        """The reads of the files in order.

        A batch ends with its file, or with the read or pair that brings it to `batch_bases`, so it
        does not depend on the threads or the compression.
        """
        count, watch = 0, ReadWatch(self._rules, self._paired)
        numbers, abreast = range(len(self._paths)), 2 if self._paired else 1
        with closing(self._workers), self._pipes:
            for first in numbers[::abreast]:
                with ExitStack() as stack:
                    files = [self._open(n, stack) for n in numbers[first : first + abreast]]
                    for number, batch in enumerate(self._batches_of(files)):
                        if not number:
                            watch.check_first(files[0].source, batch)
                        watch.check(files[0].source.name, batch)
                        yield replace(batch, first_number=count)
                        count += (
                            int(np.count_nonzero(batch.is_read)) if self._stand_ins else len(batch)
                        )

    def _open(self, number: int, stack: ExitStack) -> _File:
        source = self._opened.get(number) or stack.enter_context(open_source(self._paths[number]))
        return _File(source, sniff.describe(source.head), self._renamed_groups.get(number, {}))

    def _batches_of(self, files: Sequence[_File]) -> Iterator[ReadBatch]:
        runs = list(map(self._runs, files))
        is_interleaved = self._paired and len(files) == 1
        if is_interleaved:
            runs = [side_by_side(files[0].source, runs[0])]
        abreast = in_step([f.source.name for f in files], *runs) if runs[1:] else zip(runs[0])
        parts = _cut_into_batches(abreast, self._batch_bases, 2 if is_interleaved else 1)
        return self._workers.map(partial(self._assemble, files), parts)

    def _runs(self, file: _File) -> Iterator[ReadRun]:
        source, kind, _ = file
        if kind in (sniff.FASTQ, sniff.FASTA, None):
            guess = guess_fasta_start if kind == sniff.FASTA else guess_fastq_start
            return parsed_runs(source, partial(FastxParser, self._rules), guess, self._workers)
        if kind == sniff.BAM:
            return bam_runs(source, self._rules, self._workers)
        if kind in (sniff.SAM, sniff.CRAM):
            from wheelermap_cli.reads.alignments import alignment_runs  # pysam is slow to import

            return alignment_runs(source, kind, self._reference, self._rules)
        raise DataError(
            f"{source.name}: seems to be {kind}, not FASTQ, FASTA, SAM, BAM or CRAM reads"
        )

    def _assemble(self, files: Sequence[_File], cut: tuple[int, list[Abreast]]) -> ReadBatch:
        first_number, parts = cut
        runs = map(ReadRun.joined, zip(*parts, strict=True))
        batch, *_ = sides = list(map(partial(self._batch_of, first_number), files, runs))
        if self._paired:
            batch = as_pairs([file.source.name for file in files], sides)
            batch = batch if self._stand_ins else without_stand_ins(batch)
        if batch.qualities is not None and batch.qualities.min(initial=NO_QUALITY) == NO_QUALITY:
            return replace(batch, qualities=None)
        return batch

    def _batch_of(self, first_number: int, file: _File, run: ReadRun) -> ReadBatch:
        qualities = run.qualities if self._rules.keeps_qualities else None
        if self._carried is None:
            return ReadBatch(run.names, run.sequences, first_number, qualities)
        tags = run.tags
        if self._carried.headers:
            headers = run.names if file.kind in _HAVE_HEADERS else _joined_rows(run.names, tags)
            return ReadBatch(run.names, run.sequences, first_number, qualities, headers, run.flags)
        if file.kind != sniff.BAM:
            tags = parsed_tags(tags, are_comments=file.kind not in _HAVE_HEADERS)
        try:
            tags = carried_tags(tags, run.flags, self._carried.groups, self._carried.others)
        except CorruptTags as fault:
            name = shown(run.names[fault.args[0]])
            raise DataError(f"{file.source.name}: the tags of read {name} are corrupt") from None
        if file.renamed_groups:
            tags = regrouped(tags, file.renamed_groups)
        return ReadBatch(run.names, run.sequences, first_number, qualities, tags, run.flags)


def _joined_rows(left: ByteStrings, right: ByteStrings) -> ByteStrings:
    both = interleaved(left, right)
    return ByteStrings(both.data, both.starts[::2].copy())


def _can_be_read_twice(path: StrPath) -> bool:
    return os.fspath(path) != "-" and Path(path).is_file()


def _cut_into_batches(
    runs: Iterable[Abreast], batch_cost: int, unit: int
) -> Iterator[tuple[int, list[Abreast]]]:
    """Each batch's first number among the runs, and its windows on them, in `unit`s of reads."""
    parts: list[Abreast] = []
    first_number = cost = count = 0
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
