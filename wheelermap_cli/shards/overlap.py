"""Judges from a sample how much of their sequence the shards have in common."""

from collections.abc import Sequence

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.index.structures import Index
from wheelermap_cli.query.matching import Matches

_PIECES, _PIECE_LENGTH = 50, 100
_OTHERS = 16  # the shards after it in which each one's pieces are looked for
_LETTERS = np.frombuffer(b"ACGT", np.uint8)


def shared_share(shards: Sequence[Index]) -> float:
    """The part of evenly spaced pieces of each shard that another one has too."""
    shared = 0
    for number, shard in enumerate(shards):
        positions = np.linspace(0, shard.counts["n"], _PIECES, endpoint=False, dtype=np.int64)
        codes = (shard.slp.extract(position, _PIECE_LENGTH) for position in positions.tolist())
        pieces = ByteStrings.of(_LETTERS[own].tobytes() for own in codes)
        starts = set()
        for other in [*shards[number + 1 :], *shards[:number]][:_OTHERS]:
            starts |= set(Matches(other, pieces, _PIECE_LENGTH).mems[0].tolist())
        shared += len(starts)
    return shared / (_PIECES * len(shards) or 1)
