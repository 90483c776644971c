"""From a graph or FASTA file to a `Pangenome`."""

import os
from typing import get_args

from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import check_source, open_source
from wheelermap_cli.graphs.fasta import read_genomes
from wheelermap_cli.graphs.gfa.reader import read_gfa
from wheelermap_cli.graphs.graph import Graph, PathList
from wheelermap_cli.graphs.kinds import GraphFormat, graph_format
from wheelermap_cli.graphs.odgi.reader import read_odgi
from wheelermap_cli.tagging.label_bed import read_features
from wheelermap_cli.tagging.labels import label_genomes, number_labels
from wheelermap_cli.tagging.pangenome import Pangenome, TagKind


def read_pangenome(
    path: StrPath,
    *,
    tag: TagKind | None = None,
    include: str | None = None,
    exclude: str | None = None,
    labels: StrPath | None = None,
    odgi_bindings: bool = False,
) -> Pangenome:
    """Read a GFA, odgi or FASTA file; `-` is standard input.

    `tag` defaults to position for a graph and to path for a FASTA file, unless that comes with
    `labels`, a BED file. `include` and `exclude` are searched for in path names. Only the segments
    that a kept path visits are kept. Raises DataError or OptionError.
    """
    if labels is not None:
        if os.fspath(labels) == os.fspath(path) == "-":
            raise OptionError("the sequences and --labels cannot both come from standard input")
        check_source(labels)
    with open_source(path) as source:
        form = graph_format(source)
        tag_kind = _tag_kind(source.name, form, tag, labels is not None)
        if odgi_bindings and form != "odgi":
            raise OptionError(f"--odgi-bindings is for odgi graphs, and {source.name} is not one")
        paths = PathList(source.name, include, exclude)
        if form == "odgi":
            graph = read_odgi(source, paths, odgi_bindings)
        else:
            graph = read_gfa(source, paths) if form == "gfa" else read_genomes(source, paths)
    if graph.segments.bases.min() == OTHER:
        cause = "no path has an A, C, G or T; haplotype paths with bases are needed"
        raise DataError(f"{source.name}: {cause}")
    if labels is None:
        return _tag_graph(graph, tag_kind)
    with open_source(labels) as bed:
        wanted = (feature for feature in read_features(bed) if paths.wants(feature.sequence))
        return label_genomes(graph, source.name, wanted, bed.name)


def _tag_kind(file: str, form: GraphFormat, tag: TagKind | None, has_labels: bool) -> TagKind:
    if tag not in (None, *get_args(TagKind)):
        raise OptionError(f"there are no {tag} tags; choose position, node, sample or path")
    if has_labels:
        if tag not in (None, "label"):
            raise OptionError("--labels gives the tags, so --tag has no meaning with it")
        if form != "fasta":
            raise OptionError(f"--labels is for a FASTA file, and {file} is a graph")
        return "label"
    if tag == "label":
        raise OptionError("label tags need --labels")
    if form != "fasta":
        return tag or "position"
    if tag in ("position", "node"):
        choices = "choose --tag path, --tag sample or --labels"
        raise OptionError(f"{file} is a FASTA file, which has no {tag} tags; {choices}")
    return tag or "path"


def _tag_graph(graph: Graph, tag_kind: TagKind) -> Pangenome:
    tags_of_paths = {"sample": graph.samples, "path": graph.path_names}.get(tag_kind, [])
    labels, label_of = number_labels(tags_of_paths)
    return Pangenome(
        bases=graph.segments.bases,
        segment_starts=graph.segments.starts,
        segment_names=ByteStrings.of([]) if labels else graph.segments.names,
        steps=graph.steps,
        walk_starts=graph.walk_starts,
        walk_paths=graph.walk_paths,
        path_names=ByteStrings.of(graph.path_names),
        tag_kind=tag_kind,
        labels=ByteStrings.of(labels),
        label_of=label_of,
    )
