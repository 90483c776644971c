"""Reads an odgi graph with the built-in reader or, where that is wanted, odgi's bindings."""

from importlib.util import find_spec

import numpy as np

from wheelermap_cli.core.byte_strings import ByteStrings
from wheelermap_cli.core.progress import log
from wheelermap_cli.core.wording import counted, shown
from wheelermap_cli.errors import DataError, OptionError
from wheelermap_cli.files.line_blocks import blocks
from wheelermap_cli.files.source import Source
from wheelermap_cli.graphs._steps import gather
from wheelermap_cli.graphs.graph import NOT_A_LETTER, Graph, PathList, Segments, renumber_visited
from wheelermap_cli.graphs.odgi.bindings import BindingsError, load_with_bindings
from wheelermap_cli.graphs.odgi.layout import OdgiContent, UnknownLayoutError, parse_odgi


def read_odgi(source: Source, paths: PathList, use_bindings: bool) -> Graph:
    if use_bindings and not find_spec("odgi"):
        raise OptionError(
            "--odgi-bindings needs odgi's Python module: install it with "
            "`conda install -c bioconda odgi`, or leave the option out"
        )
    data = bytearray()
    for block in blocks(source):
        data += block
    content = _content(source.name, data, use_bindings)
    del data
    graph = _select_paths(source.name, content, paths)
    log.info(f"{source.name}: {counted(len(content.path_names), 'path')}")
    return graph


def _content(file: str, data: bytearray, use_bindings: bool) -> OdgiContent:
    # The bindings load some damaged files without complaint, so they too get only checked ones.
    try:
        content = parse_odgi(file, data)
    except UnknownLayoutError as unknown:
        if not find_spec("odgi"):
            raise
        try:
            content = load_with_bindings(data, is_checked=False)
        except BindingsError as failure:
            raise DataError(f"{unknown} (the installed bindings failed too: {failure})") from None
        log.warning(f"{file}: has an unknown layout, so odgi's bindings read it, unchecked")
        return content
    try:
        return load_with_bindings(data, is_checked=True) if use_bindings else content
    except BindingsError as failure:
        remedy = "leave out --odgi-bindings"
        raise DataError(f"{file}: odgi's bindings failed: {failure}; {remedy}") from None


def _select_paths(file: str, content: OdgiContent, paths: PathList) -> Graph:
    offered = zip(content.path_names, np.diff(content.path_starts) == 0, strict=True)
    kept = np.flatnonzero([paths.offer(name, is_empty) for name, is_empty in offered])
    paths.close()
    steps, walk_starts = gather(content.steps, content.path_starts, kept)
    nodes = renumber_visited(steps, len(content.node_ids))
    bases, starts = gather(content.bases, content.node_starts, nodes)
    names = ByteStrings.of(b"%d" % content.node_ids[node] for node in nodes.tolist())
    if (is_empty := np.diff(starts) == 0).any():
        node = shown(names[int(is_empty.argmax())])
        raise DataError(f"{file}: a path steps on node {node}, which has no sequence")
    if bases.max() == NOT_A_LETTER:
        node = shown(names[int(np.searchsorted(starts, bases.argmax(), "right")) - 1])
        raise DataError(f"{file}: the sequence of node {node} holds something other than letters")
    segments = Segments(bases, starts, names)
    return Graph(segments, steps, walk_starts, np.arange(len(kept)), paths.names, paths.samples)
