"""Opens the parts of one run, and refuses a set that would not give the whole graph's result."""

from collections.abc import Iterator, Sequence
from contextlib import ExitStack, contextmanager

from wheelermap_cli.errors import DataError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import check_one_standard_input, open_source
from wheelermap_cli.shards.membership import Member, check_same_split, shard_order
from wheelermap_cli.shards.parts.reader import PartReader, Reads


@contextmanager
def open_parts(paths: Sequence[StrPath]) -> Iterator[list[PartReader]]:
    """In the order of their shards, so that the result does not depend on that of `paths`."""
    check_one_standard_input(paths)
    with ExitStack() as files:
        parts = [PartReader(files.enter_context(open_source(path))) for path in paths]
        members = [
            Member(part.name, part.request.shard, part.request.tag_kind, part.request.forward_only)
            for part in parts
        ]
        check_same_split(members)
        for part in parts[1:]:
            _check_same_query(part, parts[0])
        yield [parts[place] for place in shard_order(members, "parts")]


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


def _check_same_query(part: PartReader, first: PartReader) -> None:
    for option, value in part.request.settings().items():
        if value != first.request.settings()[option]:
            raise DataError(f"{part.name}: its query and that of {first.name} differ in {option}")
