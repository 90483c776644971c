"""Whether some indexes, or some parts, are exactly the shards of one graph."""

from collections.abc import Sequence
from itertools import islice
from typing import NamedTuple

from wheelermap_cli.errors import DataError
from wheelermap_cli.tagging.pangenome import Shard

_SHOWN = 5


class Member(NamedTuple):
    name: str  # of its file
    shard: Shard
    tag_kind: str
    forward_only: bool


def check_same_split(members: Sequence[Member]) -> None:
    first = members[0]
    for member in members[1:]:
        splits = {(one.shard.graph, one.shard.count, one.tag_kind) for one in (member, first)}
        if len(splits) > 1:
            raise DataError(
                f"{member.name}: is of another graph or another split than {first.name}"
            )
        if member.forward_only != first.forward_only:
            raise DataError(
                f"{member.name}: its index and that of {first.name} differ in "
                "`build --forward-only`"
            )


def shard_order(members: Sequence[Member], plural: str) -> list[int]:
    """Which member is shard 0, which shard 1, and so on. Each shard must be there once."""
    by_shard: dict[int, int] = {}
    for place, member in enumerate(members):
        number = member.shard.number
        if (earlier := by_shard.setdefault(number, place)) != place:
            raise DataError(
                f"{member.name}: repeats shard {number}, which {members[earlier].name} has"
            )
    total = members[0].shard.count
    if missing := list(islice((str(n) for n in range(total) if n not in by_shard), _SHOWN + 1)):
        listed = ", ".join(missing[:_SHOWN] + ["..."] * (len(missing) > _SHOWN))
        raise DataError(
            f"{members[0].name}: is one of {total} {plural}; missing are those of shards: {listed}"
        )
    return [by_shard[number] for number in range(total)]
