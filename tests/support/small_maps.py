"""Awkward little graphs, reads for them, and tunings that reach every structure at that size."""

import tempfile
from dataclasses import dataclass
from pathlib import Path

from hypothesis import strategies as st
from naive_map import Graph, NaiveMap

from wheelermap_cli import WheelerMap
from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.index.arrays.checked import MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._leaps import LONGEST_LEAP
from wheelermap_cli.index.text._rlbwt import MAX_ROW_LENGTH
from wheelermap_cli.index.text._samples import MAX_SAMPLE_RATE
from wheelermap_cli.output._lines import ReadColumns
from wheelermap_cli.output.formats import ResultFormat, tag_columns
from wheelermap_cli.tagging.extract import read_pangenome

FREQUENCIES = (2, 3, 7)
# Exact for short seeds, coarse, and as shipped: with the last, the text settles nearly everything.
GRADE_LENGTHS = [tuple(range(16)), tuple(range(0, 48, 3)), Tuning().grade_lengths]

tunings = st.builds(
    Tuning,
    window=st.sampled_from([2, 1, 3, 5, 16]),
    spacing=st.sampled_from([3, 1, 2, 7, 100]),
    leaf_length=st.sampled_from([2, 1, 5, 32]),
    fanout=st.sampled_from([2, 3, 8]),
    least_filter_k=st.sampled_from([3, 2, 6, 16, 17, 28]),
    max_row_length=st.sampled_from([MAX_ROW_LENGTH, 1, 3]),
    sample_rate=st.integers(1, 9) | st.integers(1, MAX_SAMPLE_RATE),
    bucket_windows=st.sampled_from([1 << 24, 1, 5]),
    rows_per_kmer=st.sampled_from([4, 1, 1000]),
    longest_leap=st.sampled_from([LONGEST_LEAP, 3, 1, 0]),
    grade_lengths=st.sampled_from(GRADE_LENGTHS),
    scan_block=st.sampled_from([2, 1, 3, 8, 128]),
    few_runs=st.sampled_from([2, 0, 1, 8]),
    direct_steps=st.sampled_from([1, 3, 64]),
    stream_chunk=st.sampled_from([64, 1, 5, 1 << 16]),
    scratch_chunk=st.sampled_from([64, 1 << 18]),
    wide=st.booleans(),
)


@st.composite
def graphs(draw):
    """With cycles, inversions, repeats, N and one-base paths; paths are often near copies."""
    alphabet = draw(st.sampled_from(["ACGT", "AC", "ACGTN", "A", "ATN", "AAAC"]))
    letters = st.lists(st.sampled_from(alphabet), min_size=1, max_size=9).map("".join)
    segments = draw(st.lists(letters, min_size=1, max_size=7))
    step = st.tuples(st.integers(0, len(segments) - 1), st.sampled_from([False, False, True]))
    steps = st.lists(step, max_size=3)
    backbone = draw(st.lists(step, min_size=1, max_size=10))
    paths = [backbone]
    for _ in range(draw(st.integers(0, 6))):
        cut, rejoin = (draw(st.integers(0, len(backbone))) for _ in range(2))
        paths.append(backbone[:cut] + draw(steps) + backbone[rejoin:] or [draw(step)])
    if all(set(segments[segment]) == {"N"} for path in paths for segment, _ in path):
        segments[backbone[0][0]] += "A"
    return Graph(segments, paths)


@st.composite
def patterns(draw, naive, longest=14):
    """Pieces of the text, joined by stray letters."""
    pattern = ""
    for _ in range(draw(st.integers(1, 3))):
        start = draw(st.integers(0, len(naive.text) - 1))
        pattern += naive.text[start : start + draw(st.integers(1, longest))].replace("$", "")
        pattern += draw(st.sampled_from(["", "A", "C", "G", "T", "N"]))
    return pattern


@dataclass
class Case:
    graph: Graph
    kind: str
    forward_only: bool
    tuning: Tuning
    frequencies: tuple = ()

    def store(self, threads=1):
        store = MemoryStore()
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "graph.gfa")
            path.write_text(self.graph.gfa())
            build_index(
                lambda: read_pangenome(path, tag=self.kind),
                store,
                name="graph",
                forward_only=self.forward_only,
                min_freq=self.frequencies,
                threads=threads,
                tuning=self.tuning,
            )
        return store

    def naive(self):
        return NaiveMap(*self.graph.tagged_text(self.kind, self.forward_only))

    def both(self) -> tuple[Index, NaiveMap]:
        return Index(self.store(), "graph"), self.naive()


def cases(kinds=("position", "node", "sample", "path"), frequencies=((), FREQUENCIES)):
    return st.builds(
        Case, graphs(), st.sampled_from(kinds), st.booleans(), tunings, st.sampled_from(frequencies)
    )


def as_api(index):
    return WheelerMap(index, lambda tag: index.tag_names.spell(tag).decode())


def text_of(index, batch, seeds, rows, report):
    reads = ReadColumns(batch.names, batch.sequences.starts)
    tags = tag_columns(index, report.positions)
    return b"".join(ResultFormat(report, 60).lines(reads, seeds, rows, tags))
