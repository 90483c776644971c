"""A join against a plain build of the same paths in shard order, and against the naive map."""

import random
import tempfile
from dataclasses import replace
from itertools import pairwise, permutations
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from naive_map import Graph, NaiveMap, lcp, reverse_complement
from small_maps import FREQUENCIES, Case, as_api, graphs, patterns, tunings

from wheelermap_cli.construct.build import build_index
from wheelermap_cli.construct.grammar.fingerprints import write_fingerprints
from wheelermap_cli.construct.join._comparer import Comparer
from wheelermap_cli.construct.join.join import join_indexes
from wheelermap_cli.construct.scratch import Scratch
from wheelermap_cli.construct.settings import Tuning
from wheelermap_cli.construct.writer import IndexWriter
from wheelermap_cli.index.arrays.checked import Arrays, MemoryStore
from wheelermap_cli.index.structures import Index
from wheelermap_cli.index.text._slp import Slp
from wheelermap_cli.tagging.extract import read_pangenome
from wheelermap_cli.tagging.path_sets import LoadedPaths

KINDS = st.sampled_from(["position", "node", "sample", "path"])
# These parts depend on how the text was cut into rules; all others are the same bytes.
GRAMMARS = ("slp/", "walks/", "filter/")


@st.composite
def components(draw):
    """Graphs for the shards. Some are copies, or hold another's paths, or a satellite."""
    parts = [draw(graphs())]
    for _ in range(draw(st.integers(0, 3))):
        model = draw(st.sampled_from(parts))
        spelled = "".join(model.letters(*step) for step in model.paths[0])
        unit = draw(st.sampled_from(["A", "AC", "AAC", "ACGTT"]))
        satellite = unit * draw(st.integers(1, 30))
        flanked = Graph([spelled, satellite, "GNC"], [[(0, 0), (1, 0), (2, 0)], [(1, 0), (0, 1)]])
        lone = Graph([spelled + "A" + reverse_complement(spelled)], [[(0, 0)]] * 2)
        parts.append(draw(graphs() | st.sampled_from([model, flanked, lone])))
    return parts


def united(parts):
    segments, paths = [], []
    for part in parts:
        paths += [[(len(segments) + s, reverse) for s, reverse in path] for path in part.paths]
        segments += part.segments
    return Graph(segments, paths)


def joined(case, parts, shard_tunings, threads=1):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "graph.gfa").write_text(case.graph.gfa())
        paths = LoadedPaths(read_pangenome(Path(folder, "graph.gfa"), tag=case.kind))
    bounds, shards = np.cumsum([0, *(len(part.paths) for part in parts)]), []
    for (start, end), tuning in zip(pairwise(bounds), shard_tunings, strict=False):
        shards.append((MemoryStore(), "shard"))
        build_index(
            lambda chosen=np.arange(start, end): paths.select(chosen),  # noqa: B008
            shards[-1][0],
            name="shard",
            forward_only=case.forward_only,
            min_freq=case.frequencies,
            tuning=tuning,
        )
    store = MemoryStore()
    join_indexes(lambda: shards, store, threads=threads, tuning=case.tuning)
    return store


@st.composite
def joins(draw):
    """Every shard has constants of its own, so that their grammars and samples differ."""
    parts, frequencies = draw(components()), draw(st.sampled_from([(), FREQUENCIES, (2,)]))
    case = Case(united(parts), draw(KINDS), draw(st.booleans()), draw(tunings), frequencies)
    return case, joined(case, parts, [draw(tunings) for _ in parts], draw(st.sampled_from([1, 3])))


def assert_same_arrays(store, plain):
    for count in ("n", "r", "t", "paths"):
        assert store.attributes["counts"][count] == plain.attributes["counts"][count]
    names = {name for name in plain.arrays if not name.startswith(GRAMMARS)}
    assert names == {name for name in store.arrays if not name.startswith(GRAMMARS)}
    for name in sorted(names):
        assert np.array_equal(store.arrays[name], plain.arrays[name]), name


@settings(max_examples=settings().max_examples * 2 // 3)
@given(joins())
def test_a_join_has_the_arrays_of_a_plain_build(drawn):
    case, store = drawn
    assert_same_arrays(store, case.store())


@settings(max_examples=settings().max_examples // 2)
@given(joins(), st.data())
def test_a_joined_index_spells_the_text_and_answers_as_the_naive_map(drawn, data):
    case, store = drawn
    index, naive = (
        Index(store, "joined"),
        NaiveMap(*case.graph.tagged_text(case.kind, case.forward_only)),
    )
    for position in range(len(naive.text)):
        codes = index.slp.extract(position, len(naive.text))
        assert "".join("ACGT"[code] for code in codes) == naive.suffix(position)
    tags = [index.tag_names.spell(index.tag_runs.tag(run)) for run in range(len(naive.runs))]
    assert tags == [naive.tags[run[0]].encode() for run in naive.runs]
    pattern = data.draw(patterns(naive, longest=40))
    match, plain = (as_api(own).match(pattern) for own in (index, Index(case.store(), "plain")))
    assert match.statistics.tolist() == plain.statistics.tolist()
    assert match.mems(3) == naive.mems(pattern, 3)
    for start, end in match.mems(1):
        assert dict(match.top_k(start, end, 10**6)) == naive.tag_counts(pattern[start:end])


@pytest.mark.parametrize(("kind", "haplotypes"), [("position", 12), ("sample", 2)])
def test_shards_that_share_long_repeats_join_with_the_real_constants(kind, haplotypes):
    """Long enough for several leaves, layers and batches, and for fingerprints."""
    draws = random.Random(1)

    def letters(count):
        return "".join(draws.choices("ACGT", k=count))

    repeat, parts = letters(9000), []
    for size in (300, 30, 3):
        segments = [repeat, "AC" * 2000, *(letters(draws.choice([1, 1, 40])) for _ in range(size))]
        paths = [
            [(s, False) for s in range(len(segments)) if s < 2 or draws.random() < 0.9]
            for _ in range(haplotypes)
        ]
        parts.append(Graph(segments, paths))
    case = Case(united(parts), kind, False, Tuning(stream_chunk=4096), (4,))
    assert_same_arrays(joined(case, parts, [Tuning()] * 3, threads=2), case.store())


@settings(max_examples=settings().max_examples // 2)
@given(components(), tunings, st.data())
def test_two_suffixes_compare_as_their_letters_do(parts, tuning, data):
    case = Case(united(parts), "node", False, tuning)
    naive, store = NaiveMap(*case.graph.tagged_text("node", False)), MemoryStore()
    built = case.store()
    store.attributes, store.arrays = built.attributes, built.arrays
    fingerprints = write_fingerprints(IndexWriter(store, False), [b""], Scratch(Path(), 1 << 30))
    ends = np.array(sorted(p for p in naive.suffix_array if not naive.suffix(p)))
    comparer = Comparer(Slp(Arrays(store, "")), fingerprints, ends, tuning.direct_steps)
    some = data.draw(st.lists(st.sampled_from(naive.suffix_array), max_size=12, unique=True))
    for one, other in [*pairwise(naive.suffix_array), *permutations(some, 2)]:
        common = lcp(naive.suffix(one), naive.suffix(other))
        assert comparer.order(one, other) == (common, naive.ranks[one] < naive.ranks[other])


def test_only_the_frequencies_of_every_shard_are_kept():
    case = Case(Graph(["ACGT"], [[(0, False)]]), "node", False, Tuning())
    shards = [(replace(case, frequencies=own).store(), "") for own in [(2, 3), (3, 4)]]
    join_indexes(lambda: shards, store := MemoryStore())
    assert store.attributes["parameters"]["min_freq"] == [3]
