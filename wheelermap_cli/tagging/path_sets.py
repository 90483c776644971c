"""A graph's paths, of which any can be taken out as a pangenome of their own."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import TagKind, is_of_path, is_place
from wheelermap_cli.graphs._components import path_components
from wheelermap_cli.graphs._steps import gather, walk_lengths
from wheelermap_cli.graphs.gbz.reader import GbzGraph
from wheelermap_cli.graphs.graph import (
    Graph,
    PathList,
    Segments,
    Survey,
    can_match,
    haplotype_in,
    renumber_visited,
    sample_in,
    select_names,
    select_segments,
)
from wheelermap_cli.tagging.labels import number_labels
from wheelermap_cli.tagging.pangenome import Pangenome

Content = list[NDArray[Any] | ByteStrings]


class PathSet(Protocol):
    tag_kind: TagKind
    names: ByteStrings

    def survey(self) -> Survey: ...

    def whole(self) -> Pangenome: ...

    def select(self, paths: NDArray[np.int64]) -> Pangenome:
        """The numbers ascend. Labels and reference samples stay those of the whole set."""

    def content(self) -> Content:
        """Equal for two sets with one kind of tag only if their paths are interchangeable."""


class LoadedPaths:
    """All steps are in memory."""

    def __init__(self, pangenome: Pangenome) -> None:
        self.tag_kind, self.names = pangenome.tag_kind, pangenome.path_names
        self._pangenome = pangenome

    def survey(self) -> Survey:
        whole = self._pangenome
        first_walks = np.searchsorted(whole.walk_paths, np.arange(len(self.names) + 1))
        starts = whole.walk_starts[first_walks]
        matching_before = np.append(0, np.cumsum(can_match(whole.bases, whole.segment_starts)))
        return Survey(
            path_components(whole.steps, starts, len(whole.segment_starts) - 1),
            walk_lengths(whole.steps, starts, whole.segment_starts),
            walk_lengths(whole.steps, starts, matching_before) > 0,
        )

    def whole(self) -> Pangenome:
        return self._pangenome

    def select(self, paths: NDArray[np.int64]) -> Pangenome:
        whole = self._pangenome
        walks = np.flatnonzero(np.isin(whole.walk_paths, paths))
        steps, walk_starts = gather(whole.steps, whole.walk_starts, walks)
        visited = renumber_visited(steps, len(whole.segment_starts) - 1)
        segments = Segments(whole.bases, whole.segment_starts, whole.segment_names)
        segments = select_segments(segments, visited)
        labelled = paths if is_of_path(whole.tag_kind) else visited
        samples = whole.path_samples
        return replace(
            whole,
            bases=segments.bases,
            segment_starts=segments.starts,
            segment_names=segments.names,
            steps=steps,
            walk_starts=walk_starts,
            walk_paths=np.searchsorted(paths, whole.walk_paths[walks]),
            walk_gaps=None if whole.walk_gaps is None else whole.walk_gaps[walks],
            path_names=select_names(whole.path_names, paths),
            path_samples=None if samples is None else select_names(samples, paths),
            label_of=whole.label_of if is_place(whole.tag_kind) else whole.label_of[labelled],
        )

    def content(self) -> Content:
        whole = self._pangenome
        values = (getattr(whole, field.name) for field in fields(whole))
        arrays = [value for value in values if isinstance(value, np.ndarray | ByteStrings)]
        return [*arrays, _spelled(whole.reference_samples, whole.node_ids)]


class EncodedPaths:
    """Only the steps of the paths that are taken out are ever in memory."""

    def __init__(self, gbz: GbzGraph, paths: PathList, tag_kind: TagKind, node_ids: bool) -> None:
        self.tag_kind, self.names = tag_kind, ByteStrings.of(paths.names)
        self._gbz, self._paths, self._node_ids = gbz, paths, node_ids

    def survey(self) -> Survey:
        return self._gbz.survey

    def whole(self) -> Pangenome:
        return self.select(np.arange(len(self.names)))

    def select(self, paths: NDArray[np.int64]) -> Pangenome:
        part = tag_graph(self._gbz.decode(paths), self._paths, self.tag_kind)
        label_of = part.label_of[paths] if len(part.labels) else part.label_of
        hidden = self._gbz.hides_node_ids
        return replace(part, label_of=label_of, node_ids=self._node_ids, hides_node_ids=hidden)

    def content(self) -> Content:
        paths = self._paths
        spelled = _spelled(paths.samples, paths.reference_samples, self._node_ids)
        return [*self._gbz.content(), self.names, spelled]


def tag_graph(graph: Graph, paths: PathList, tag_kind: TagKind) -> Pangenome:
    """With a label, if the kind has any, for each of `paths`."""
    labels_by_kind: dict[str, Iterable[bytes]] = {
        "sample": paths.samples,
        "haplotype": map(haplotype_in, paths.names, paths.samples),
        "path": paths.names,
    }
    labels, label_of = number_labels(labels_by_kind.get(tag_kind, []))
    follow_from_names = graph.samples == [sample_in(name) for name in graph.path_names]
    present = set(paths.samples)
    references = [sample for sample in dict.fromkeys(paths.reference_samples) if sample in present]
    return Pangenome(
        bases=graph.segments.bases,
        segment_starts=graph.segments.starts,
        segment_names=ByteStrings.of([]) if labels else graph.segments.names,
        steps=graph.steps,
        walk_starts=graph.walk_starts,
        walk_paths=graph.walk_paths,
        walk_gaps=graph.walk_gaps,
        path_names=ByteStrings.of(graph.path_names),
        tag_kind=tag_kind,
        labels=ByteStrings.of(labels),
        label_of=label_of,
        path_samples=None if follow_from_names else ByteStrings.of(graph.samples),
        reference_samples=tuple(sample.decode(errors="surrogateescape") for sample in references),
    )


def _spelled(*values: object) -> ByteStrings:
    return ByteStrings.of(ascii(value).encode() for value in values)
