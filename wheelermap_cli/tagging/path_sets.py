"""A graph's paths, of which any can be taken out as a pangenome of their own."""

from collections.abc import Iterable
from dataclasses import fields, replace
from typing import Any, Protocol

import numpy as np
from numpy.typing import NDArray

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.tag_kinds import TagKind, is_of_path, is_place
from wheelermap_cli.graphs.graph import (
    Graph,
    PathList,
    Segments,
    Survey,
    haplotype_in,
    sample_in,
    select_names,
)
from wheelermap_cli.graphs.reading import StoredGraph
from wheelermap_cli.graphs.walks import Walks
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
        self._pangenome = whole = pangenome
        segments = Segments(whole.bases, whole.segment_starts, whole.segment_names)
        self._walks = Walks(
            segments, whole.steps, whole.walk_starts, whole.walk_paths, whole.walk_gaps
        )

    def survey(self) -> Survey:
        return self._walks.survey()

    def whole(self) -> Pangenome:
        return self._pangenome

    def select(self, paths: NDArray[np.int64]) -> Pangenome:
        whole = self._pangenome
        walks, visited = self._walks.select(paths)
        labelled = paths if is_of_path(whole.tag_kind) else visited
        samples = whole.path_samples
        return replace(
            whole,
            bases=walks.segments.bases,
            segment_starts=walks.segments.starts,
            segment_names=walks.segments.names,
            steps=walks.steps,
            walk_starts=walks.walk_starts,
            walk_paths=walks.walk_paths,
            walk_gaps=walks.walk_gaps,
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

    def __init__(
        self, graph: StoredGraph, paths: PathList, tag_kind: TagKind, node_ids: bool
    ) -> None:
        self.tag_kind, self.names = tag_kind, ByteStrings.of(paths.names)
        self._graph, self._paths, self._node_ids = graph, paths, node_ids

    def survey(self) -> Survey:
        return self._graph.survey

    def whole(self) -> Pangenome:
        return self.select(np.arange(len(self.names)))

    def select(self, paths: NDArray[np.int64]) -> Pangenome:
        part = tag_graph(self._graph.decode(paths), self._paths, self.tag_kind)
        label_of = part.label_of[paths] if len(part.labels) else part.label_of
        hidden = self._graph.hides_node_ids
        return replace(part, label_of=label_of, node_ids=self._node_ids, hides_node_ids=hidden)

    def content(self) -> Content:
        paths = self._paths
        spelled = _spelled(paths.samples, paths.reference_samples, self._node_ids)
        return [*self._graph.content(), self.names, spelled]


def tag_graph(graph: Graph, paths: PathList, tag_kind: TagKind) -> Pangenome:
    """With a label, if the kind has any, for each of `paths`."""
    labels_by_kind: dict[str, Iterable[bytes]] = {
        "sample": paths.samples,
        "haplotype": map(haplotype_in, paths.names, paths.samples),
        "path": paths.names,
    }
    labels, label_of = number_labels(labels_by_kind.get(tag_kind, []))
    follow_from_names = graph.samples == [sample_in(name) for name in graph.path_names]
    references = paths.kept_references()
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
