"""Lays the shards' paths, segments and walks end to end."""

from collections.abc import Iterable, Sequence

import numpy as np

from wheelermap_cli.construct.join.grammars import join_grammars
from wheelermap_cli.construct.join.placing import PlacedShard
from wheelermap_cli.construct.scratch import Column, Scratch
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.arrays._packed import Packed, Sorted


def join_paths(out: IndexWriter, shards: Sequence[PlacedShard]) -> None:
    all_paths = [shard.paths for shard in shards]
    out.strings("paths/names", ByteStrings.of(name for own in all_paths for name in own.names))
    out.strings("paths/samples", ByteStrings.of(name for own in all_paths for name in own.samples))
    starts = [shard.paths.walk_starts[1:] + shard.forward_shift for shard in shards]
    out.chunks("paths/walk_starts", np.int64, [np.zeros(1, np.int64), *starts])
    firsts = np.cumsum([0, *(len(own.names) for own in all_paths[:-1])])
    of_walks = (own.walk_paths + first for own, first in zip(all_paths, firsts, strict=True))
    out.chunks("paths/walk_paths", np.int64, of_walks)
    if any(shard.arrays.attributes["parameters"].get("has_walk_gaps") for shard in shards):
        out.chunks("paths/walk_gaps", np.int64, (own.gaps for own in all_paths))
        out.parameters["has_walk_gaps"] = True


def join_walks(out: IndexWriter, shards: Sequence[PlacedShard], scratch: Scratch) -> None:
    """With their segments, of which no two shards share one."""
    names = [shard.arrays.plain("graph/names/data", np.uint8) for shard in shards]
    out.chunks("graph/names/data", np.uint8, names)
    name_starts = (shard.arrays.packed("graph/names/starts") for shard in shards)
    out.packed_and_discarded("graph/names/starts", _continued(name_starts, scratch))
    segment_starts = [shard.arrays.sorted("graph/segment_starts") for shard in shards]
    out.sorted("graph/segment_starts", _continued(segment_starts, scratch))
    first_handles = np.cumsum([0, *(2 * (len(own) - 1) for own in segment_starts[:-1])])
    join_grammars(out, "walks", shards, first_handles.tolist(), scratch)


def _continued(running_sums: Iterable[Packed | Sorted], scratch: Scratch) -> Column:
    """Each goes on from where the one before it ends."""
    joined = scratch.column([np.zeros(1, np.int64)])
    for sums in running_sums:
        before = joined.maximum
        for part in scratch.slices(len(sums), 1):
            joined.append(sums.read(part) + before)
    return joined
