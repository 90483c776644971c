"""The text and its tags, held as walks over segments: what a tags bundle stores."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import TagKind
from wheelermap_cli.graphs.graph import sample_in


@dataclass(frozen=True)
class Shard:
    """Piece `number` of the `count` that one run of `split` wrote; all share a `graph` digest."""

    graph: str
    number: int
    count: int


@dataclass(frozen=True)
class Pangenome:
    """Haplotypes as walks. A path is one walk, or several where it jumps.

    A step is a handle: twice the segment's number, plus one if it is read in reverse.
    Every walk has a step, and every segment a base.
    """

    bases: NDArray[np.uint8]  # the segments, one after another, in the codes of `alphabet`
    segment_starts: NDArray[np.int64]  # into `bases`, with the end appended
    segment_names: ByteStrings  # one per segment for position and node tags; otherwise unused
    steps: NDArray[np.uint32]
    walk_starts: NDArray[np.int64]  # into `steps`, with the end appended
    walk_paths: NDArray[np.int64]  # the path that each walk belongs to
    path_names: ByteStrings
    tag_kind: TagKind
    labels: ByteStrings  # the distinct tags; empty for position and node tags
    label_of: NDArray[np.int64]  # into `labels`: one per path, or per segment for label tags
    shard: Shard | None = None
    path_samples: ByteStrings | None = None  # None if each is its path's name up to the first `#`
    reference_samples: tuple[str, ...] = ()  # those that the graph marks, and that have a path
    node_ids: bool = False  # whether the segments are a GBZ's own chopped nodes
    hides_node_ids: bool = False  # whether a GBZ gave other segments than its nodes
    # Per walk, the bases that its path skips before it, or -1 if unknown. None if none is known.
    walk_gaps: NDArray[np.int64] | None = None

    def samples(self) -> ByteStrings:
        """One per path."""
        if self.path_samples is not None:
            return self.path_samples
        return ByteStrings.of(map(sample_in, self.path_names))
