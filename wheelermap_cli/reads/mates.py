"""Paired reads: two files in step, or one in which mates follow each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.errors import DataError
from wheelermap_cli.reads._mates import interleaved, mate_names
from wheelermap_cli.reads.batch import ReadBatch, ReadRun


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


def as_pairs(files: Sequence[str], sides: Sequence[ReadBatch]) -> ReadBatch:
    """One batch of mates named x/1 and x/2, from an interleaved batch or from one of each file."""
    batch = sides[0] if len(sides) == 1 else _interleaved(*sides)
    names = mate_names(batch.names)
    if len(names) < len(batch):
        raise DataError(_mismatch(files, batch, len(names)))
    return replace(batch, names=names)


def _interleaved(first: ReadBatch, second: ReadBatch) -> ReadBatch:
    qualities = None
    if first.qualities is not None and second.qualities is not None:
        qualities = interleaved(
            ByteStrings(first.qualities, first.sequences.starts),
            ByteStrings(second.qualities, second.sequences.starts),
        ).data
    names = interleaved(first.names, second.names)
    sequences = interleaved(first.sequences, second.sequences)
    return ReadBatch(names, sequences, first.first_number, qualities)


def _mismatch(files: Sequence[str], batch: ReadBatch, read: int) -> str:
    number = batch.first_number + read + 1
    first = batch.names[read].decode(errors="replace")
    if read + 1 == len(batch):
        return f"{files[0]}: read {number} ({first}) is the last, and has no mate"
    second = batch.names[read + 1].decode(errors="replace")
    if len(files) == 2:
        return (
            f"{files[1]}: read {number // 2 + 1} is {second}, but in {files[0]} it is {first}; "
            "mates must come in the same order, named alike or x/1 and x/2"
        )
    return (
        f"{files[0]}: reads {number} and {number + 1} are {first} and {second}, not mates; "
        "give both files of mates, or put mates side by side, as samtools collate does"
    )


class MateWatch:
    """Warns once if reads that were not declared as pairs seem to be mates of one name."""

    def __init__(self) -> None:
        self._first_names: set[bytes] = set()
        self._has_warned = False

    def check(self, file: str, first_batch: ReadBatch) -> None:
        name = first_batch.names[0]
        is_shared = name in self._first_names or (
            len(first_batch) > 1 and first_batch.names[1] == name
        )
        self._first_names.add(name)
        if is_shared and not self._has_warned:
            self._has_warned = True
            log.warning(
                f"{file}: two reads are named {name.decode(errors='replace')}, so their rows "
                "cannot be told apart; if they are mates, --paired names them x/1 and x/2"
            )
