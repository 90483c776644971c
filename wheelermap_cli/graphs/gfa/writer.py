"""Writes a graph as GFA: its segments, the links that its paths take, and the paths."""

import re
from collections.abc import Iterable, Iterator
from itertools import pairwise

import numpy as np

from wheelermap_cli.core.wording import shown
from wheelermap_cli.errors import DataError
from wheelermap_cli.files.packing import Output
from wheelermap_cli.graphs._steps import walk_lengths
from wheelermap_cli.graphs.gfa._writing import Speller, distinct_links
from wheelermap_cli.graphs.graph import UNKNOWN_GAP, Graph

_LINES_AT_ONCE = 1 << 14
_BASES_AT_ONCE = 1 << 22
_AFTER_SAMPLE = re.compile(rb"#(\d+)#(.+?)(?:\[([1-9]\d{0,16})\])?", re.DOTALL)
_BREAKS_W_LINE = re.compile(rb"[<>]")
_BREAKS_P_LINE = re.compile(rb"[+-][,;]")


def write_gfa(file: Output, graphs: Iterable[Graph], reference_samples: list[bytes]) -> None:
    """The graphs share no segment."""
    references = b"\tRS:Z:" + b" ".join(reference_samples) if reference_samples else b""
    file.write(b"H\tVN:Z:1.1%b\n" % references)
    for graph in graphs:
        for text in _lines(graph):
            file.write(text)


def _lines(graph: Graph) -> Iterator[bytes]:
    speller, starts = Speller(graph.segments), graph.segments.starts
    firsts = np.searchsorted(starts, np.arange(0, starts[-1], _BASES_AT_ONCE))
    for first, end in pairwise([*firsts.tolist(), len(starts) - 1]):
        yield speller.segment_lines(first, end)
    links = distinct_links(graph.steps, graph.walk_starts)
    for first in range(0, len(links), _LINES_AT_ONCE):
        yield speller.link_lines(links[first : first + _LINES_AT_ONCE])
    yield from _PathLines(graph, speller)


class _PathLines:
    """A path is a W line if that gives it the same name, and otherwise a P line."""

    def __init__(self, graph: Graph, speller: Speller) -> None:
        self._graph, self._speller = graph, speller
        self._lengths = walk_lengths(graph.steps, graph.walk_starts, graph.segments.starts)
        names = graph.segments.names
        self._can_walk = not _BREAKS_W_LINE.search(names.data.data)
        self._unfit = None
        if _BREAKS_P_LINE.search(names.data.data):
            self._unfit = next(filter(_BREAKS_P_LINE.search, names), None)
        self._jumps: set[bytes] = set()

    def __iter__(self) -> Iterator[bytes]:
        graph = self._graph
        firsts = np.searchsorted(graph.walk_paths, np.arange(len(graph.path_names) + 1)).tolist()
        for path, (name, sample) in enumerate(zip(graph.path_names, graph.samples, strict=True)):
            walks = range(firsts[path], firsts[path + 1])
            parts = name.startswith(sample) and _AFTER_SAMPLE.fullmatch(name, len(sample))
            if parts and len(walks) == 1 and self._can_walk:
                haplotype, contig, start = parts[1], parts[2], int(parts[3] or 0)
                end = start + self._lengths[walks[0]]
                steps = self._spelled(walks[0], with_arrows=True)
                fields = [b"W", sample, haplotype, contig, b"%d" % start, b"%d" % end, steps]
                yield b"\t".join(fields) + b"\n"
            else:
                yield from self._p_line(name, walks)

    def _p_line(self, name: bytes, walks: range) -> Iterator[bytes]:
        if self._unfit:
            raise DataError(f"--gfa: a P line cannot spell the segment {shown(self._unfit)}")
        steps = b";".join(self._spelled(walk, with_arrows=False) for walk in walks)
        gaps = self._graph.walk_gaps
        distances = [UNKNOWN_GAP if gaps is None else int(gaps[walk]) for walk in walks[1:]]
        yield from map(self._j_line, walks[1:], distances)
        overlaps = b"*"
        if any(distance != UNKNOWN_GAP for distance in distances):
            counts = np.diff(self._graph.walk_starts[walks.start : walks.stop + 1]).tolist()
            jumps = [b".," if known == UNKNOWN_GAP else b"%dJ," % known for known in distances]
            entries = zip(counts, [*jumps, b""], strict=True)
            overlaps = b"".join(b"0M," * (count - 1) + jump for count, jump in entries)[:-1]
        yield b"P\t%b\t%b\t%b\n" % (name, steps, overlaps)

    def _j_line(self, walk: int, distance: int) -> bytes:
        """For the jump before a walk; empty if it has been written."""
        graph = self._graph
        ends = graph.steps[graph.walk_starts[walk] - 1 : graph.walk_starts[walk] + 1].tolist()
        line = b"J\t%b\t%c\t%b\t%c\t" % tuple(
            field for step in ends for field in (graph.segments.names[step >> 1], b"+-"[step & 1])
        )
        if line in self._jumps:
            return b""
        self._jumps.add(line)
        return line + (b"*\n" if distance == UNKNOWN_GAP else b"%d\n" % distance)

    def _spelled(self, walk: int, with_arrows: bool) -> bytes:
        start, end = self._graph.walk_starts[walk : walk + 2]
        return self._speller.walk(self._graph.steps[start:end], with_arrows)
