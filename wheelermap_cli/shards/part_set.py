"""Opens the parts of one run, and refuses a set that would not give the whole graph's result."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager
from itertools import count, islice

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import check_one_standard_input, open_source
from wheelermap_cli.shards.reader import PartReader, Reads

_SHOWN = 5


@contextmanager
def open_parts(paths: Sequence[StrPath]) -> Iterator[list[PartReader]]:
    """In the order of their shards, so that the result does not depend on that of `paths`."""
    check_one_standard_input(paths)
    with ExitStack() as files:
        parts = [PartReader(files.enter_context(open_source(path))) for path in paths]
        for part in parts[1:]:
            _check_same_run(part, parts[0])
        yield _one_per_shard(parts)


def common_reads(parts: list[PartReader]) -> Iterator[Reads]:
    """The batches, for as long as all the parts agree on them."""
    first, seen = parts[0], 0
    while True:
        reads = first.next_reads()
        for part in parts[1:]:
            own = part.next_reads()
            if (own and own.identity) != (reads and reads.identity):
                where = f" after the first {seen:,}" if seen else ""
                raise DataError(
                    f"{part.name}: its reads differ from those of {first.name}{where}; "
                    "query every shard with the same files in the same order"
                )
        if reads is None:
            return
        yield reads
        seen += len(reads.names)


def _check_same_run(part: PartReader, first: PartReader) -> None:
    own, expected = part.request, first.request
    splits = {(one.shard.graph, one.shard.count, one.tag_kind) for one in (own, expected)}
    if len(splits) > 1:
        raise DataError(f"{part.name}: is of another graph or another split than {first.name}")
    if own.forward_only != expected.forward_only:
        raise DataError(
            f"{part.name}: its index and that of {first.name} differ in `build --forward-only`"
        )
    for option, value in own.settings().items():
        if value != expected.settings()[option]:
            raise DataError(f"{part.name}: its query and that of {first.name} differ in {option}")


def _one_per_shard(parts: list[PartReader]) -> list[PartReader]:
    by_shard: dict[int, PartReader] = {}
    for part in parts:
        number = part.request.shard.number
        if (earlier := by_shard.setdefault(number, part)) is not part:
            raise DataError(f"{part.name}: repeats shard {number}, which {earlier.name} has")
    total = parts[0].request.shard.count
    if lacking := total - len(parts):
        missing = islice((n for n in count() if n not in by_shard), min(lacking, _SHOWN))
        listed = ", ".join(map(str, missing)) + (", ..." if lacking > _SHOWN else "")
        raise DataError(
            f"{parts[0].name}: is one of {total} parts; missing are those of shards: {listed}"
        )
    return [by_shard[number] for number in range(total)]
