"""From a graph or FASTA files to a `Pangenome`."""

import os
from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import chain
from typing import Any, get_args

from wheelermap_cli.core.alphabet import OTHER
from wheelermap_cli.core.tag_kinds import TagKind, is_place
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.publish import StrPath
from wheelermap_cli.files.source import Source, check_one_standard_input, check_source, open_source
from wheelermap_cli.graphs.fasta import read_genomes
from wheelermap_cli.graphs.gbz.reader import GbzGraph
from wheelermap_cli.graphs.gfa.reader import read_gfa
from wheelermap_cli.graphs.graph import PathList, counted, shown
from wheelermap_cli.graphs.kinds import GraphFormat, graph_format
from wheelermap_cli.graphs.odgi.reader import read_odgi
from wheelermap_cli.tagging.label_bed import read_features
from wheelermap_cli.tagging.labels import label_genomes
from wheelermap_cli.tagging.pangenome import Pangenome
from wheelermap_cli.tagging.path_sets import EncodedPaths, LoadedPaths, PathSet, tag_graph

Files = StrPath | Sequence[StrPath]


def read_pangenome(files: Files, **options: Any) -> Pangenome:
    """All the paths that `open_paths` finds, with only the segments that they visit."""
    return open_paths(files, **options).whole()


def open_paths(
    files: Files,
    *,
    tag: TagKind | None = None,
    include: str | None = None,
    exclude: str | None = None,
    labels: StrPath | None = None,
    node_ids: bool = False,
    odgi_bindings: bool = False,
) -> PathSet:
    """Read a GFA, GBZ or odgi graph, or any number of FASTA files; `-` is standard input.

    `tag` defaults to position for a graph and to path for FASTA files, unless those come with
    `labels`, a BED file. `include` and `exclude` are searched for in path names. Raises DataError
    or OptionError.
    """
    first, *others = listed = _listed(files)
    _check_sources(listed, labels)
    name = input_name(files)
    with open_source(first) as source:
        form = _fasta_only(source) if others else graph_format(source)
        tag_kind = _tag_kind(source.name, form, tag, labels is not None)
        if node_ids and form != "gbz":
            raise OptionError(f"--node-ids is for GBZ graphs, and {source.name} is not one")
        if odgi_bindings and form != "odgi":
            raise OptionError(f"--odgi-bindings is for odgi graphs, and {source.name} is not one")
        paths = PathList(name, include, exclude)
        if form == "gbz":
            gbz = GbzGraph(source, paths, node_ids)
            _require_bases(name, gbz.survey.can_match.any())
            return EncodedPaths(gbz, paths, tag_kind, node_ids)
        if form == "odgi":
            graph = read_odgi(source, paths, odgi_bindings)
        elif form == "gfa":
            graph = read_gfa(source, paths)
        else:
            graph = read_genomes(chain([source], _open_fasta_files(others)), paths)
            if is_place(tag_kind):
                _require_distinct_names(name, paths.names)
    _require_bases(name, graph.segments.bases.min() < OTHER)
    if labels is None:
        return LoadedPaths(tag_graph(graph, paths, tag_kind))
    with open_source(labels) as bed:
        wanted = (feature for feature in read_features(bed) if paths.wants(feature.sequence))
        return LoadedPaths(label_genomes(graph, name, wanted, bed.name))


def input_name(files: Files) -> str:
    """What messages call the input."""
    first, *others = _listed(files)
    name = "standard input" if first == "-" else first
    return f"{name} with {counted(len(others), 'other file')}" if others else name


def _listed(files: Files) -> list[str]:
    listed = [files] if isinstance(files, str | os.PathLike) else files
    return [os.fspath(file) for file in listed]


def _check_sources(files: list[str], labels: StrPath | None) -> None:
    """All of them, before the first takes its time."""
    check_one_standard_input(files)
    if labels is not None and os.fspath(labels) == "-" and "-" in files:
        raise OptionError("the sequences and --labels cannot both come from standard input")
    for file in files if labels is None else [labels, *files]:
        check_source(file)


def _open_fasta_files(files: list[str]) -> Iterator[Source]:
    for file in files:
        with open_source(file) as source:
            _fasta_only(source)
            yield source


def _fasta_only(source: Source) -> GraphFormat:
    if graph_format(source) != "fasta":
        raise DataError(f"{source.name}: is a graph, and only FASTA files can be read together")
    return "fasta"


def _tag_kind(file: str, form: GraphFormat, tag: TagKind | None, has_labels: bool) -> TagKind:
    if tag not in (None, *get_args(TagKind)):
        choices = "position, node, sample, haplotype or path"
        raise OptionError(f"there are no {tag} tags; choose {choices}")
    if has_labels:
        if tag not in (None, "label"):
            raise OptionError("--labels gives the tags, so --tag has no meaning with it")
        if form != "fasta":
            raise OptionError(f"--labels is for a FASTA file, and {file} is a graph")
        return "label"
    if tag == "label":
        raise OptionError("label tags need --labels")
    return tag or ("path" if form == "fasta" else "position")


def _require_distinct_names(file: str, sequences: list[bytes]) -> None:
    name, count = Counter(sequences).most_common(1)[0]
    if count > 1:
        raise DataError(
            f"{file}: {count:,} sequences are named {shown(name)}, so a place on one would be "
            "ambiguous; rename them, or give a file per genome with --sample-per-file"
        )


def _require_bases(name: str, has_any: object) -> None:
    if not has_any:
        cause = "no path has an A, C, G or T; haplotype paths with bases are needed"
        raise DataError(f"{name}: {cause}")
