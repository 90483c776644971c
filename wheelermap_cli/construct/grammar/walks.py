"""Writes what ties the text to the graph: the paths, the names of tags, and the walks."""

from collections.abc import Iterable, Iterator
from functools import partial

import numpy as np

from wheelermap_cli.construct.grammar._rules import RuleCutter
from wheelermap_cli.construct.grammar.layers import Grouping, Symbols, build_grammar, write_grammar
from wheelermap_cli.construct.parse.text import Text
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.core.tag_kinds import is_place


def write_graph(out: IndexWriter, text: Text, tuning: Tuning) -> None:
    graph = text.pangenome
    out.strings("paths/names", graph.path_names)
    out.strings("paths/samples", graph.samples())
    out.plain("paths/walk_starts", text.walk_positions)
    out.plain("paths/walk_paths", graph.walk_paths.astype(np.int64))
    if graph.walk_gaps is not None:
        out.parameters["has_walk_gaps"] = 1
        out.plain("paths/walk_gaps", graph.walk_gaps)
    sizes = np.diff(graph.segment_starts)
    out.parameters["offset_bits"] = (int(sizes.max()) - 1).bit_length() if text.tag_slope else 0
    if not is_place(graph.tag_kind):
        out.names("graph/names", graph.labels)
        return
    out.names("graph/names", graph.segment_names)
    out.sorted("graph/segment_starts", graph.segment_starts)
    lengths = np.append(0, np.repeat(sizes, 2))
    group = partial(group_by_content, fanout=tuning.fanout)
    grammar = build_grammar(_terminals(text), lengths, text.walk_positions[:-1], group)
    write_grammar(out, "walks", grammar, np.arange(len(lengths)))


def group_by_content(chunks: Iterable[Symbols], _layer: int, fanout: int) -> Grouping:
    """Takes one pass and holds one chunk, where RePair would hold all the steps once more."""
    cutter = RuleCutter(fanout)
    for chunk in chunks:
        cutter.feed(chunk)
    children = cutter.rules.data.array().view(np.uint32)
    starts = cutter.rules.starts.array() // children.itemsize
    return Grouping(children, starts, cutter.sequence.array())


def _terminals(text: Text) -> Iterator[Symbols]:
    for steps in text.forward_steps():
        yield np.where(steps == text.separator, np.uint32(0), steps + np.uint32(1))
