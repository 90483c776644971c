"""Converts an index of format 1: its text and tags are read back, and indexed anew.

Every position, rank and run stays what it was. The names of paths were never stored.
"""

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.bundle import Bundle
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.older._format_1 import BinaryGrammar, items_of, tag_changes, values_of
from wheelermap_cli.construct.writer import Sink
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import is_place
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.index.arrays.checked import Arrays
from wheelermap_cli.tagging.pangenome import Pangenome, Shard

_NO_NAMES = ByteStrings.of([])
_ONE_PATH = ByteStrings.of([b"all"])


def convert_index(
    old: Bundle, sink: Sink, *, threads: int = 1, tmp_dir: StrPath | None = None
) -> None:
    old.verify()
    arrays, content = Arrays(old, str(old.path)), old.attributes
    has_walks = is_place(content["tag_kind"])
    build_index(
        lambda: _graph(arrays) if has_walks else _labelled_text(arrays),
        sink,
        name=str(old.path),
        forward_only=content["forward_only"],
        min_freq=content["parameters"]["min_freq"],
        threads=threads,
        tmp_dir=tmp_dir,
    )
    sink.attributes |= {"tag_kind": content["tag_kind"], "has_path_names": False}
    sink.attributes["counts"]["paths"] = content["counts"]["paths"]
    for count in ("n", "r", "t"):
        arrays.require(sink.attributes["counts"][count] == content["counts"][count], count)


def _graph(arrays: Arrays) -> Pangenome:
    """The stored steps have one more segment, the separator, which ends each walk."""
    starts = values_of(arrays.sorted("graph/segment_starts"))
    _require_rising(arrays, starts, "graph/segment_starts")
    steps, separator = items_of(arrays.packed("walks/steps")), 2 * (len(starts) - 2)
    arrays.require(len(steps) > 0 and steps[-1] == separator == steps.max(), "walks/steps")
    bases = BinaryGrammar(arrays).segments(steps, starts)
    walk_ends = np.flatnonzero(steps == separator)
    walk_starts = np.append(0, walk_ends - np.arange(len(walk_ends)))
    _require_rising(arrays, walk_starts, "walks/steps")
    names = _names(arrays)
    arrays.require(len(names) == len(starts) - 2, "graph/names")
    return Pangenome(
        bases=bases[: starts[-2]],
        segment_starts=starts[:-1],
        segment_names=names,
        steps=np.delete(steps, walk_ends),
        walk_starts=walk_starts,
        walk_paths=np.zeros(len(walk_ends), np.int64),
        path_names=_ONE_PATH,
        tag_kind=arrays.attributes["tag_kind"],
        labels=_NO_NAMES,
        label_of=np.empty(0, np.int64),
        shard=_shard(arrays),
    )


def _labelled_text(arrays: Arrays) -> Pangenome:
    """The forward strand as one walk, with N for separators and a segment per stretch of a tag."""
    top = items_of(arrays.packed("slp/top"))
    top_starts = values_of(arrays.sorted("slp/top_starts", len(top)))
    gaps = np.flatnonzero(top == 0)
    starts, ends = top_starts[gaps[:-1] + 1], top_starts[gaps[1:]]
    arrays.require(len(ends) > 0, "slp/top")
    length = int(ends[-1])
    if not arrays.attributes["forward_only"]:  # the last fragment mirrors the first
        length = (length + int(starts[0]) - 1) // 2
    forward = np.count_nonzero(ends <= length)
    changes = tag_changes(arrays, starts[:forward], ends[:forward])
    changes = changes[np.argsort(changes[:, 0])]
    segment_starts = np.concatenate([[0], changes[1:, 0], [length]])
    _require_rising(arrays, segment_starts, "slp/top")
    labels = _names(arrays)
    arrays.require(len(changes) > 0 and changes[:, 1].max() < len(labels), "tag_runs/tags")
    return Pangenome(
        bases=BinaryGrammar(arrays).text(length),
        segment_starts=segment_starts,
        segment_names=_NO_NAMES,
        steps=2 * np.arange(len(changes), dtype=np.uint32),
        walk_starts=np.array([0, len(changes)]),
        walk_paths=np.zeros(1, np.int64),
        path_names=_ONE_PATH,
        tag_kind="label",
        labels=labels,
        label_of=changes[:, 1].copy(),
        shard=_shard(arrays),
    )


def _names(arrays: Arrays) -> ByteStrings:
    data = arrays.plain("graph/names/data", np.uint8)
    packed = arrays.packed("graph/names/starts")
    starts = np.fromiter(map(packed.__getitem__, range(len(packed))), np.int64)
    arrays.require(len(starts) > 0 and starts[-1] == len(data), "graph/names")
    return ByteStrings(data, starts)


def _shard(arrays: Arrays) -> Shard | None:
    return Shard(**arrays.attributes["shard"]) if arrays.attributes["shard"] else None


def _require_rising(arrays: Arrays, starts: NDArray[np.int64], name: str) -> None:
    arrays.require(len(starts) > 1 and starts[0] == 0 and bool((np.diff(starts) > 0).all()), name)
