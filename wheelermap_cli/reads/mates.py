"""Paired reads: two files in step, or one in which mates follow each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from wheelermap_cli.core.array_types import Integers
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.source import Source
from wheelermap_cli.reads._mates import LOOK_AHEAD, interleaved, lone_reads, mate_names
from wheelermap_cli.reads.batch import ReadBatch, ReadRun

_READS_TO_JUDGE = 100_000  # before the end of a file, whether most of its reads are alone
_COLLATE = "give both files of mates, or put mates side by side, as samtools collate does"


def in_step(
    files: Sequence[str], firsts: Iterator[ReadRun], seconds: Iterator[ReadRun]
) -> Iterator[tuple[ReadRun, ReadRun]]:
    """Runs of equal length from the two files."""
    firsts, seconds = filter(len, firsts), filter(len, seconds)
    first, second, pairs = next(firsts, None), next(seconds, None), 0
    while first and second:
        count = min(len(first), len(second))
        yield first.window(0, count), second.window(0, count)
        pairs += count
        first = first.window(count, len(first)) or next(firsts, None)
        second = second.window(count, len(second)) or next(seconds, None)
    if first or second:
        shorter, longer = reversed(files) if first else files
        raise DataError(f"{shorter}: ends after {pairs:,} reads, but {longer} has more mates")


def side_by_side(source: Source, runs: Iterator[ReadRun]) -> Iterator[ReadRun]:
    """Runs of whole pairs from an interleaved file: a read without its mate gets a stand-in."""
    reads = alone = 0
    first_alone = b""
    for run, lone in _settled(runs):
        if len(lone):
            first_alone = first_alone or run.names[lone[0]]
            _refuse_swapped(source.name, run.names, lone)
            so_far = reads + lone + 1
            is_most = 2 * (alone + np.arange(1, len(lone) + 1)) > so_far
            if (is_most & (so_far >= _READS_TO_JUDGE)).any():
                raise _not_interleaved(source.name, first_alone)
        reads, alone = reads + len(run), alone + len(lone)
        yield run.with_stand_ins(lone) if len(lone) else run
    if 2 * alone > reads:
        raise _not_interleaved(source.name, first_alone)
    if alone:
        source.warnings.append(
            f"{counted(alone, 'read')} without a mate, such as {shown(first_alone)}, "
            f"{'was' if alone == 1 else 'were'} taken as single"
        )


def _settled(runs: Iterator[ReadRun]) -> Iterator[tuple[ReadRun, Integers]]:
    """The same reads in runs that part no mates, and the lone reads of each."""
    held = None
    for run in filter(len, runs):
        start = 0
        if held:  # only the few reads at the seam are copied
            seam = ReadRun.joined([held, run.window(0, min(LOOK_AHEAD, len(run)))])
            lone, settled = lone_reads(seam.names, False)
            yield seam.window(0, settled), lone
            if (start := settled - len(held)) < 0:
                held = seam.window(settled, len(seam))
                continue
        rest = run.window(start, len(run))
        lone, settled = lone_reads(rest.names, False)
        yield rest.window(0, settled), lone
        held = rest.window(settled, len(rest))
    if held:
        yield held, lone_reads(held.names, True)[0]


def _refuse_swapped(file: str, names: ByteStrings, lone: Integers) -> None:
    for read in lone[:-1][np.diff(lone) == 1].tolist():
        if (name := names[read]).endswith(b"/2") and names[read + 1] == name[:-1] + b"1":
            raise DataError(f"{file}: {shown(name)} comes before its first mate; {_COLLATE}")


def _not_interleaved(file: str, first_alone: bytes) -> DataError:
    cause = f"most reads have no mate beside them, such as {shown(first_alone)}"
    return DataError(f"{file}: {cause}; {_COLLATE}")


def as_pairs(files: Sequence[str], sides: Sequence[ReadBatch]) -> ReadBatch:
    """One batch of mates named x/1 and x/2, from an interleaved batch or from one of each file."""
    batch = sides[0] if len(sides) == 1 else _interleaved(*sides)
    names = mate_names(batch.names)
    if (read := len(names)) < len(batch):
        first, second = (batch.names[read + n].decode(errors="replace") for n in (0, 1))
        raise DataError(
            f"{files[-1]}: read {(batch.first_number + read) // 2 + 1} is {second}, but in "
            f"{files[0]} it is {first}; mates must come in the same order, "
            "named alike or x/1 and x/2"
        )
    return replace(batch, names=names)


def without_stand_ins(batch: ReadBatch) -> ReadBatch:
    if (is_read := batch.is_read).all():
        return batch

    def narrowed(strings: ByteStrings) -> ByteStrings:
        return ByteStrings(strings.data, strings.starts[np.append(is_read, True)])

    return replace(
        batch,
        names=narrowed(batch.names),
        sequences=narrowed(batch.sequences),
        tags=batch.tags and narrowed(batch.tags),
        flags=None if batch.flags is None else batch.flags[is_read],
    )


def _interleaved(first: ReadBatch, second: ReadBatch) -> ReadBatch:
    qualities = flags = None
    if first.qualities is not None and second.qualities is not None:
        qualities = interleaved(
            ByteStrings(first.qualities, first.sequences.starts),
            ByteStrings(second.qualities, second.sequences.starts),
        ).data
    if first.flags is not None and second.flags is not None:
        flags = np.column_stack([first.flags, second.flags]).ravel()
    names = interleaved(first.names, second.names)
    sequences = interleaved(first.sequences, second.sequences)
    tags = first.tags and second.tags and interleaved(first.tags, second.tags)
    return ReadBatch(names, sequences, first.first_number, qualities, tags, flags)
