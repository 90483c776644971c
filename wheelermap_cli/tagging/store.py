"""A `Pangenome` as a tags bundle: see docs/tags-bundle.md."""

from dataclasses import asdict
from typing import Any, get_args

import numpy as np
from numpy.typing import DTypeLike, NDArray

from wheelermap_cli.bundle import Bundle, BundleWriter, open_bundle
from wheelermap_cli.bundle.layout import damaged
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import TagKind, is_of_path, is_place
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.graphs._steps import walk_lengths
from wheelermap_cli.graphs.graph import MAX_SEGMENTS
from wheelermap_cli.tagging._packing import pack_bases, pack_steps, unpack_bases, unpack_steps
from wheelermap_cli.tagging.pangenome import Pangenome, Shard

_NARROW = (np.uint8, np.uint16, np.uint32, np.uint64)
_LARGEST_SUM = 2**62


def _counts(pangenome: Pangenome) -> dict[str, int]:
    """`characters` is the length of all paths, on one strand."""
    lengths = walk_lengths(pangenome.steps, pangenome.walk_starts, pangenome.segment_starts)
    return {
        "paths": len(pangenome.path_names),
        "segments": len(pangenome.segment_starts) - 1,
        "steps": len(pangenome.steps),
        "characters": int(lengths.sum()),
    }


def write_tags(writer: BundleWriter, pangenome: Pangenome) -> None:
    writer.attributes.update(
        counts=_counts(pangenome),
        tag_kind=pangenome.tag_kind,
        shard=asdict(pangenome.shard) if pangenome.shard else None,
        reference_samples=list(pangenome.reference_samples),
        node_ids=pangenome.node_ids,
        hides_node_ids=pangenome.hides_node_ids,
    )
    packed, gap_bounds = pack_bases(pangenome.bases)
    writer.write("segments/bases", packed)
    differences, far_steps = pack_steps(pangenome.steps)
    writer.write("steps/differences", differences)
    writer.write("steps/far", far_steps)
    numbers = {
        "segments/gap_bounds": gap_bounds,
        "segments/lengths": np.diff(pangenome.segment_starts),
        "walks/step_counts": np.diff(pangenome.walk_starts),
        "paths/walk_counts": np.bincount(pangenome.walk_paths),
        "labels/assigned": pangenome.label_of,
    }
    if pangenome.walk_gaps is not None:
        numbers["walks/gaps"] = pangenome.walk_gaps + 1
    for group, names in [
        ("segments", pangenome.segment_names),
        ("paths", pangenome.path_names),
        ("labels", pangenome.labels),
        ("samples", pangenome.path_samples),
    ]:
        if names is None:
            continue
        writer.write(f"{group}/names", names.data)
        numbers[f"{group}/name_lengths"] = np.diff(names.starts)
    for name, values in numbers.items():
        writer.write(name, values.astype(np.min_scalar_type(values.max(initial=0))))


def rough_size(pangenome: Pangenome) -> int:
    """The bytes of its bundle, if no more than a step in four is far from the one before."""
    names = len(pangenome.segment_names.data) + len(pangenome.path_names.data)
    per_segment = 5 * len(pangenome.segment_starts)
    return len(pangenome.bases) // 4 + 2 * len(pangenome.steps) + names + per_segment


def load_tags(path: StrPath) -> Pangenome:
    """Raises DataError unless the checksums hold and the arrays fit each other."""
    bundle = open_bundle(path, "tags")
    bundle.verify()
    return _Loader(bundle).load()


class _Loader:
    def __init__(self, bundle: Bundle) -> None:
        self._bundle = bundle

    def load(self) -> Pangenome:
        tag_kind: Any = self._bundle.attributes.get("tag_kind")
        self._require(tag_kind in get_args(TagKind), "the attribute tag_kind")
        segment_starts = self._starts("segments/lengths", least=1)
        segment_count = len(segment_starts) - 1
        self._require(0 < segment_count <= MAX_SEGMENTS, "segments/lengths")
        steps = self._steps(segment_count)
        walk_starts = self._starts("walks/step_counts", least=1)
        self._require(walk_starts[-1] == len(steps), "walks/step_counts")
        path_starts = self._starts("paths/walk_counts", least=1)
        self._require(path_starts[-1] == len(walk_starts) - 1, "paths/walk_counts")
        path_count = len(path_starts) - 1
        labels, label_of = self._names("labels"), self._numbers("labels/assigned")
        labelled = path_count if is_of_path(tag_kind) else segment_count
        self._require(len(label_of) == (0 if is_place(tag_kind) else labelled), "labels/assigned")
        self._require(label_of.max(initial=-1) < len(labels), "labels/assigned")
        has_samples = "samples/names" in self._bundle.sizes
        return Pangenome(
            bases=self._bases(int(segment_starts[-1])),
            segment_starts=segment_starts,
            segment_names=self._names("segments", segment_count if is_place(tag_kind) else None),
            steps=steps,
            walk_starts=walk_starts,
            walk_paths=np.repeat(np.arange(path_count), np.diff(path_starts)),
            path_names=self._names("paths", path_count),
            tag_kind=tag_kind,
            labels=labels,
            label_of=label_of,
            shard=self._shard(),
            path_samples=self._names("samples", path_count) if has_samples else None,
            reference_samples=self._reference_samples(),
            node_ids=self._flag("node_ids"),
            hides_node_ids=self._flag("hides_node_ids"),
            walk_gaps=self._walk_gaps(len(walk_starts) - 1),
        )

    def _flag(self, name: str) -> bool:
        value = self._bundle.attributes.get(name, False)
        self._require(isinstance(value, bool), f"the attribute {name}")
        return bool(value)

    def _walk_gaps(self, count: int) -> NDArray[np.int64] | None:
        if "walks/gaps" not in self._bundle.sizes:
            return None
        stored = self._numbers("walks/gaps")
        self._require(len(stored) == count, "walks/gaps")
        return stored - 1

    def _bases(self, count: int) -> NDArray[np.uint8]:
        packed = self._array("segments/bases", np.uint8)
        self._require(len(packed) == (count + 3) // 4, "segments/bases")
        bounds = self._numbers("segments/gap_bounds")
        in_order = (np.diff(bounds) > 0).all() and bounds.max(initial=0) <= count
        self._require(len(bounds) % 2 == 0 and in_order, "segments/gap_bounds")
        return unpack_bases(packed, bounds, count)

    def _steps(self, segment_count: int) -> NDArray[np.uint32]:
        differences = self._array("steps/differences", np.int8)
        steps = unpack_steps(differences, self._array("steps/far", np.uint32))
        self._require(steps is not None, "steps/far")
        assert steps is not None
        self._require(len(steps) and steps.max() < 2 * segment_count, "steps/differences")
        return steps

    def _names(self, group: str, count: int | None = None) -> ByteStrings:
        data = self._array(f"{group}/names", np.uint8)
        starts = self._starts(f"{group}/name_lengths", least=0)
        fits = starts[-1] == len(data) and count in (None, len(starts) - 1)
        self._require(fits, f"{group}/name_lengths")
        return ByteStrings(data.copy(), starts)

    def _reference_samples(self) -> tuple[str, ...]:
        samples = self._bundle.attributes.get("reference_samples", [])
        are_names = isinstance(samples, list) and all(isinstance(name, str) for name in samples)
        self._require(are_names, "the attribute reference_samples")
        return tuple(samples)

    def _shard(self) -> Shard | None:
        match self._bundle.attributes.get("shard"):
            case None:
                return None
            case {"graph": str(graph), "number": int(number), "count": int(count)} if (
                0 <= number < count
            ):
                return Shard(graph, number, count)
        raise damaged(self._bundle.path, "the attribute shard does not fit the rest")

    def _starts(self, name: str, least: int) -> NDArray[np.int64]:
        lengths = self._numbers(name)
        can_be_summed = lengths.sum(dtype=np.float64) < _LARGEST_SUM
        self._require(can_be_summed and lengths.min(initial=least) >= least, name)
        return np.insert(np.cumsum(lengths), 0, 0)

    def _numbers(self, name: str) -> NDArray[np.int64]:
        stored = self._array(name, *_NARROW)
        self._require(int(stored.max(initial=0)) < _LARGEST_SUM, name)
        return stored.astype(np.int64)

    def _array(self, name: str, *dtypes: DTypeLike) -> NDArray[Any]:
        array = self._bundle.array(name)
        self._require(array.dtype in dtypes, name)
        return array

    def _require(self, condition: object, part: str) -> None:
        if not condition:
            raise damaged(self._bundle.path, f"{part} does not fit the rest")
