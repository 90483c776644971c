"""Cuts a pangenome into shards of whole components, which can be indexed separately."""

import hashlib
import heapq
from collections.abc import Iterator
from dataclasses import fields, replace

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.graphs._steps import gather, walk_lengths
from wheelermap_cli.graphs.graph import Segments, renumber_visited, select_names, select_segments
from wheelermap_cli.shards._components import path_components
from wheelermap_cli.tagging.pangenome import Pangenome, Shard


def split_pangenome(pangenome: Pangenome, most: int) -> Iterator[Pangenome]:
    """Up to `most` shards of similar text length. Paths that share a segment stay together."""
    shard_of = _assign_paths(pangenome, most)
    count = int(shard_of.max()) + 1
    digest = _digest(pangenome, count)
    for number in range(count):
        part = _select_paths(pangenome, shard_of == number)
        yield replace(part, shard=Shard(digest, number, count))


def _assign_paths(pangenome: Pangenome, most: int) -> NDArray[np.int64]:
    """Each path's shard: components go, longest first, to the shard that has least so far."""
    first_walks = np.searchsorted(pangenome.walk_paths, np.arange(len(pangenome.path_names) + 1))
    path_starts = pangenome.walk_starts[first_walks]
    roots = path_components(pangenome.steps, path_starts, len(pangenome.segment_starts) - 1)
    component_of = np.unique(roots, return_inverse=True)[1]
    lengths = walk_lengths(pangenome.steps, path_starts, pangenome.segment_starts)
    sizes = np.bincount(component_of, weights=lengths)
    shards = np.empty(len(sizes), np.int64)
    loads = [(0.0, number) for number in range(min(most, len(sizes)))]
    for component in np.argsort(-sizes, kind="stable").tolist():
        load, number = loads[0]
        shards[component] = number
        heapq.heapreplace(loads, (load + sizes[component], number))
    return shards[component_of]


def _select_paths(pangenome: Pangenome, is_chosen: NDArray[np.bool_]) -> Pangenome:
    paths = np.flatnonzero(is_chosen)
    walks = np.flatnonzero(is_chosen[pangenome.walk_paths])
    steps, walk_starts = gather(pangenome.steps, pangenome.walk_starts, walks)
    visited = renumber_visited(steps, len(pangenome.segment_starts) - 1)
    whole = Segments(pangenome.bases, pangenome.segment_starts, pangenome.segment_names)
    segments = select_segments(whole, visited)
    labelled = {"sample": paths, "path": paths, "label": visited}.get(pangenome.tag_kind)
    samples = pangenome.path_samples
    return replace(
        pangenome,
        bases=segments.bases,
        segment_starts=segments.starts,
        segment_names=segments.names,
        steps=steps,
        walk_starts=walk_starts,
        walk_paths=np.searchsorted(paths, pangenome.walk_paths[walks]),
        path_names=select_names(pangenome.path_names, paths),
        path_samples=None if samples is None else select_names(samples, paths),
        label_of=pangenome.label_of if labelled is None else pangenome.label_of[labelled],
    )


def _digest(pangenome: Pangenome, count: int) -> str:
    """Equal for two runs only if their shards are interchangeable."""
    digest = hashlib.sha256(f"{pangenome.tag_kind} {count}".encode())
    for field in fields(pangenome):
        value = getattr(pangenome, field.name)
        for array in (value.data, value.starts) if isinstance(value, ByteStrings) else (value,):
            if isinstance(array, np.ndarray):
                digest.update(f" {len(array)} ".encode())
                digest.update(array.data)
    return digest.hexdigest()[:32]
