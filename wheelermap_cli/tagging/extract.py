"""From input files to a `Pangenome`."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import nullcontext
from typing import Any, get_args

import numpy as np

from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.tag_kinds import TagKind, is_place
from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath, open_output
from wheelermap_cli.files.source import check_one_standard_input, check_source, open_source
from wheelermap_cli.graphs.gfa.writer import write_gfa
from wheelermap_cli.graphs.graph import Graph, PathList, warn_of_unnamed_samples
from wheelermap_cli.graphs.input_files import Files, input_name, listed
from wheelermap_cli.graphs.reading import GraphReader, Reading, StoredGraph
from wheelermap_cli.tagging.label_bed import read_features
from wheelermap_cli.tagging.labels import label_genomes
from wheelermap_cli.tagging.pangenome import Pangenome
from wheelermap_cli.tagging.path_sets import EncodedPaths, LoadedPaths, PathSet, tag_graph

__all__ = ["Files", "input_name", "open_paths", "read_pangenome"]

_BASES_PER_DECODING = 1 << 30  # of paths, where components allow


def read_pangenome(files: Files, **options: Any) -> Pangenome:
    """All the paths that `open_paths` finds, with only the segments that they visit."""
    return open_paths(files, **options).whole()


def open_paths(
    files: Files,
    *,
    tag: TagKind | None = None,
    include: str | None = None,
    exclude: str | None = None,
    sample_regex: str | None = None,
    labels: StrPath | None = None,
    vcf: Files | None = None,
    gfa: StrPath | None = None,
    **options: Any,
) -> PathSet:
    """Read graphs or FASTA files; `-` is standard input. `Reading` has the other options.

    `tag` defaults to position for a graph and to path for plain sequences, unless those come with
    `labels`, a BED file. `include` and `exclude` are searched for in path names. The graph is also
    written to `gfa`. Raises DataError or OptionError.
    """
    inputs, name = listed(files), input_name(files)
    reading = Reading(vcf=listed(vcf) if vcf else (), **options)
    _check_sources([*inputs, *reading.vcf], labels)
    paths = PathList(name, include, exclude, sample_regex)
    with nullcontext() if gfa is None else open_output(gfa) as copy:
        with open_source(inputs[0]) as source:
            reader = GraphReader(inputs, source, reading)
            tag_kind = _tag_kind(source.name, reader.reads_sequences, tag, labels is not None)
            graph = reader.read(paths)
        _require_bases(name, graph)
        if reader.reads_sequences and (is_place(tag_kind) or copy):
            _require_distinct_names(name, paths.names)
        if tag_kind in ("sample", "haplotype"):
            warn_of_unnamed_samples(name, paths.names, paths.samples)
        tagged = _tagged(name, graph, paths, tag_kind, labels, reading.node_ids)
        if copy:
            write_gfa(copy, _in_pieces(graph), paths.kept_references())
    return tagged


def _tagged(
    name: str,
    graph: Graph | StoredGraph,
    paths: PathList,
    tag_kind: TagKind,
    labels: StrPath | None,
    node_ids: bool,
) -> PathSet:
    if not isinstance(graph, Graph):
        return EncodedPaths(graph, paths, tag_kind, node_ids)
    if labels is None:
        return LoadedPaths(tag_graph(graph, paths, tag_kind))
    with open_source(labels) as bed:
        wanted = (feature for feature in read_features(bed) if paths.wants(feature.sequence))
        return LoadedPaths(label_genomes(graph, name, wanted, bed.name))


def _in_pieces(graph: Graph | StoredGraph) -> Iterator[Graph]:
    """Graphs of whole components, few enough at a time for memory."""
    if isinstance(graph, Graph):
        yield graph
        return
    roots, lengths, _ = graph.survey
    sizes = np.bincount(roots, lengths)
    piece_of = ((np.cumsum(sizes) - sizes) // _BASES_PER_DECODING)[roots]
    for piece in np.unique(piece_of):
        yield graph.decode(np.flatnonzero(piece_of == piece))


def _check_sources(files: Sequence[StrPath], labels: StrPath | None) -> None:
    """All of them, before the first takes its time."""
    check_one_standard_input(files)
    if labels is not None and os.fspath(labels) == "-" and "-" in files:
        raise OptionError("the sequences and --labels cannot both come from standard input")
    for file in files if labels is None else [labels, *files]:
        check_source(file)


def _tag_kind(file: str, is_plain: bool, tag: TagKind | None, has_labels: bool) -> TagKind:
    if tag not in (None, *get_args(TagKind)):
        choices = "position, node, sample, haplotype or path"
        raise OptionError(f"there are no {tag} tags; choose {choices}")
    if has_labels:
        if tag not in (None, "label"):
            raise OptionError("--labels gives the tags, so --tag has no meaning with it")
        if not is_plain:
            raise OptionError(f"--labels is for a FASTA file, and {file} is read as a graph")
        return "label"
    if tag == "label":
        raise OptionError("label tags need --labels")
    return tag or ("path" if is_plain else "position")


def _require_distinct_names(file: str, sequences: list[bytes]) -> None:
    name, count = Counter(sequences).most_common(1)[0]
    if count > 1:
        raise DataError(
            f"{file}: {count:,} sequences are named {shown(name)}, so a place on one would be "
            "ambiguous; rename them, or give a file per genome with --sample-per-file"
        )


def _require_bases(name: str, graph: Graph | StoredGraph) -> None:
    if isinstance(graph, Graph):
        has_any = graph.segments.bases.min() < OTHER
    else:
        has_any = graph.survey.can_match.any()
    if not has_any:
        cause = "no path has an A, C, G or T; haplotype paths with bases are needed"
        raise DataError(f"{name}: {cause}")
