"""Cuts a graph into shards of whole components, which can be indexed separately.

A component is a group of paths that shared segments hold together.
"""

import hashlib
import heapq
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.tagging.pangenome import Pangenome, Shard
from wheelermap_cli.tagging.path_sets import PathSet


class Components(NamedTuple):
    of_path: NDArray[np.int64]
    lengths: NDArray[np.float64]  # the bases on each one's paths


class Split:
    """Which shard each path goes to. Only the shard that is asked for is made."""

    def __init__(self, paths: PathSet, shard_of_path: NDArray[np.int64]) -> None:
        self._paths, self._shard_of_path = paths, shard_of_path
        count, digest = int(shard_of_path.max()) + 1, _digest(paths, shard_of_path)
        self.shards = [Shard(digest, number, count) for number in range(count)]

    def pangenome(self, shard: Shard) -> Pangenome:
        chosen = np.flatnonzero(self._shard_of_path == shard.number)
        return replace(self._paths.select(chosen), shard=shard)


def find_components(paths: PathSet, indexable: bool = False) -> Components:
    """With `indexable`, those without an A, C, G or T, which make no index, join another."""
    roots, lengths, can_match = paths.survey()
    if indexable and can_match.any():
        roots = np.where(np.isin(roots, roots[can_match]), roots, roots[can_match][0])
    of_path = np.unique(roots, return_inverse=True)[1]
    return Components(of_path, np.bincount(of_path, weights=lengths).astype(np.float64))


def split_evenly(paths: PathSet, most: int, indexable: bool = False) -> Split:
    """Components go, longest first, to the one of up to `most` shards that has least so far."""
    of_path, lengths = find_components(paths, indexable)
    shards = np.empty(len(lengths), np.int64)
    loads = [(0.0, number) for number in range(min(most, len(lengths)))]
    for component in np.argsort(-lengths, kind="stable").tolist():
        load, number = loads[0]
        shards[component] = number
        heapq.heapreplace(loads, (load + lengths[component], number))
    return Split(paths, shards[of_path])


def _digest(paths: PathSet, shard_of_path: NDArray[np.int64]) -> str:
    """Equal for two runs only if their shards are interchangeable."""
    digest = hashlib.sha256(paths.tag_kind.encode())
    for value in [*paths.content(), shard_of_path]:
        for array in (value.data, value.starts) if isinstance(value, ByteStrings) else (value,):
            digest.update(f" {len(array)} ".encode())
            digest.update(array.data)
    return digest.hexdigest()[:32]
